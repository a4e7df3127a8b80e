/**
 * Opens the input that the flags name as a {@code Table}. {@code Source} picks the reader. Any
 * source of Spark's is served already; another text format is a {@code LineParser} in {@code text}.
 */
package io.apbm.job.internal.read;
