/**
 * A table as batches of primitive columns: numbers as doubles, and words as codes into the batch's
 * dictionary. No column has a meaning yet.
 */
package io.apbm.table.internal.batch;
