/** Looks for columns that give the label away, or that have moved since training. */
package io.apbm.job.internal.screen;
