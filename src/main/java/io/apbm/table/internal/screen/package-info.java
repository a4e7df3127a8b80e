/** Looks for columns that give the label away, or that have moved since training. */
package io.apbm.table.internal.screen;
