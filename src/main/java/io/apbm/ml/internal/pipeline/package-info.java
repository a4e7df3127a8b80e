/**
 * What our stages need of MLlib's pipeline classes: text params on every version of Spark, and the
 * logistic regression within a fitted pipeline.
 */
package io.apbm.ml.internal.pipeline;
