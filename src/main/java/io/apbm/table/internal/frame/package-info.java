/** Reads the rows of Spark SQL into batches, and starts Spark SQL only when it is needed. */
package io.apbm.table.internal.frame;
