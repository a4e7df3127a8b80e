/**
 * Decides how a fit is solved, without Spark. {@code Planner} takes the {@code Shape} of the
 * problem and the {@code Resources} of the cluster, weighs the choices in one {@code CostModel},
 * and returns a {@code Plan}. {@code PlannedMetric} follows it, and takes the next plan when one
 * fails.
 */
package io.apbm.plan.internal;
