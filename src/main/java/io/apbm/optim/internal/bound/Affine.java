package io.apbm.optim.internal.bound;

/** The function {@code constant + slope . x}, where it is known to lie below a loss. */
public record Affine(double constant, double[] slope) {}
