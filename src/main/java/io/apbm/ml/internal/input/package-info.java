/**
 * What a stage is given: a dataset's rows, which it checks and packs into blocks, its params, and
 * fitted pipelines.
 */
package io.apbm.ml.internal.input;
