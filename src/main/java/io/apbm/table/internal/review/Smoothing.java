package io.apbm.table.internal.review;

import io.apbm.ml.internal.additive.AdditiveSolution;
import java.util.List;

/**
 * What the fit of curves and pairs knows besides the coefficients.
 *
 * @param results for each effect: one, or one for each of its terms if it has no axes
 * @param coupled whether strengths and bands allow for the other effects
 */
public record Smoothing(List<List<AdditiveSolution.Fitted>> results, boolean coupled) {}
