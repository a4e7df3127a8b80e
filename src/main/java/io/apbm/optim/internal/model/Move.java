package io.apbm.optim.internal.model;

/**
 * Where a subproblem's solver goes from the centre.
 *
 * @param squaredStep {@code rho * s' H s} of the step s, before any projection
 */
record Move(double[] point, double squaredStep) {}
