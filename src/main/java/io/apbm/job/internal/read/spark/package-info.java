/**
 * Loads files, catalog tables and other sources of Spark's as DataFrames, and mends what Spark
 * would refuse or misread.
 */
package io.apbm.job.internal.read.spark;
