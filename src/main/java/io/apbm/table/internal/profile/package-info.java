/** Caches the batches, and in the same read tallies each column. Start at {@code Scan}. */
package io.apbm.table.internal.profile;
