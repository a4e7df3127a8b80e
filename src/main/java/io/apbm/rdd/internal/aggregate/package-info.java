/**
 * Sums over partitions: the tree of a pass with the codec for its records, and {@code Tally} for
 * summaries that are taken once.
 */
package io.apbm.rdd.internal.aggregate;
