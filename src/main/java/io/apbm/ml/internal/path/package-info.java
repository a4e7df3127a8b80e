/**
 * Chooses the penalty along a path of fits, on held-out rows or by folds. Start at {@code Tuning}.
 */
package io.apbm.ml.internal.path;
