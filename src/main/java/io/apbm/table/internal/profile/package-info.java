/**
 * Caches the batches, and in the same read tallies what each column holds. Start at {@code Scan}.
 */
package io.apbm.table.internal.profile;
