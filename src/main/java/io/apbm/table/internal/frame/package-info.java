/**
 * Reads the rows of Spark SQL into batches, applies conditions to them, and starts Spark SQL only
 * when it is needed.
 */
package io.apbm.table.internal.frame;
