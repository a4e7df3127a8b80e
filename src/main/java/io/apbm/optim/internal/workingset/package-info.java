/**
 * The metric rule for large models with few nonzero coefficients: which coordinates may move, and
 * how they are damped.
 */
package io.apbm.optim.internal.workingset;
