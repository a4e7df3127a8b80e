/** Prints a model as a pipeline of Spark's own stages. Start at {@code StockPipeline}. */
package io.apbm.table.internal.stock;
