/** Applies a trained model to another table, to predict its rows or to judge the model by them. */
package io.apbm.table.internal.score;
