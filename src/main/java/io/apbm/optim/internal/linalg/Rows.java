package io.apbm.optim.internal.linalg;

/** A view of an array as the rows of a matrix: row i begins at {@code offset + i * stride}. */
public record Rows(double[] values, int offset, int stride) {}
