/** Turns batches into the blocks of a fit. */
package io.apbm.table.internal.encode;
