package io.apbm.ml.internal.input;

/**
 * One labelled row as a model's terms.
 *
 * @param outcome its class, or of grouped data the share of its trials that succeeded
 * @param weight with its trials
 * @param group its cluster or segment, or empty
 */
public record Example(int[] terms, double[] values, double outcome, double weight, String group) {}
