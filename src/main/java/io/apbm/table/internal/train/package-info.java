/** One training, from the options and a table to a model. Start at {@code TableTraining}. */
package io.apbm.table.internal.train;
