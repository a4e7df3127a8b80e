package io.apbm.table.internal.rules;

/**
 * What the options say of single terms, in the form of the estimator's params.
 *
 * @param penaltyFactors empty if all are 1
 * @param offsetIndex -1 for none
 */
public record TermSettings(double[] penaltyFactors, int offsetIndex) {}
