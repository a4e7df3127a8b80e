/**
 * The driver's side of a pass: it runs the job that the plan asks for, and turns the sums into cuts
 * and a metric.
 */
package io.apbm.rdd.internal.logistic;
