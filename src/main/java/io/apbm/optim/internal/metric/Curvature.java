package io.apbm.optim.internal.metric;

import org.jspecify.annotations.Nullable;

/**
 * What a pass measured.
 *
 * @param metric close to the Hessian of f, and positive definite
 * @param exact null if rows were sampled or entries left out
 */
public record Curvature(FactoredMetric metric, @Nullable LossHessian exact) {}
