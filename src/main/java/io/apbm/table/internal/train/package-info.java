/**
 * One training: it reads the table, turns the options into an estimator, fits, and measures. Start
 * at {@code TableTraining}.
 */
package io.apbm.table.internal.train;
