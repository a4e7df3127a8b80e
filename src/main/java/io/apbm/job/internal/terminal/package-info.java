/**
 * What makes a class a command: flags for the table's options, starting Spark, progress, hidden
 * passwords, error messages and exit codes.
 */
package io.apbm.job.internal.terminal;
