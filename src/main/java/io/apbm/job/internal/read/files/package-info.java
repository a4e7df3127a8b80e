/**
 * Finds the files of an input, and tells whether they belong to a table with a log, such as Delta.
 */
package io.apbm.job.internal.read.files;
