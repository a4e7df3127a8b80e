package io.apbm.job.internal.read;

/** A LIBSVM row's features, with the file's own indices in rising order. */
public record IndexedValues(int[] indices, double[] values) {}
