/**
 * Caches an input's tiles in about one partition for each slot of the cluster, and deals their rows
 * into folds.
 */
package io.apbm.rdd.internal.cache;
