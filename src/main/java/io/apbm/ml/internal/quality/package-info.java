/**
 * Scores blocks and measures how well a model does on them. A new measure is summed in {@code
 * EvaluationTally} and kept in {@code Evaluation}, which is also its JSON.
 */
package io.apbm.ml.internal.quality;
