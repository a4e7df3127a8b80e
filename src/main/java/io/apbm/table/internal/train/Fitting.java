package io.apbm.table.internal.train;

import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.table.internal.review.Smoothing;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * What a fit of either kind leaves to be measured and reported.
 *
 * @param data with the model's effects
 * @param blocks the training rows as the model's terms
 * @param smoothing null for a linear model
 */
record Fitting(
    TrainingData data,
    Solution solution,
    @Nullable FittedPath path,
    JavaRDD<Object[]> blocks,
    @Nullable Smoothing smoothing) {}
