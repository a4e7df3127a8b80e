/**
 * The oracle that gives cuts, the bundle of those, and the subproblem that gives a trial point,
 * with the L1 term and the bounds kept exact.
 */
package io.apbm.optim.internal.model;
