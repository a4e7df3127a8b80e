/**
 * The MLlib estimator on a column of vectors, its report, its standard errors and its paths. Start
 * at {@link io.apbm.ml.ApbmLogisticRegression}.
 */
package io.apbm.ml;
