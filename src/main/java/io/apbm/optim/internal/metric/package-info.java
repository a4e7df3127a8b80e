/**
 * The matrices H of the proximal term. A new one implements {@code Metric} or {@code
 * FactoredMetric}. A {@code MetricRule} says which serves each step and what curvature a pass
 * should bring. The sums for it come from {@code rdd.internal.kernel}, {@code
 * rdd.internal.logistic} builds it, and {@code plan.internal} decides when it pays.
 */
package io.apbm.optim.internal.metric;
