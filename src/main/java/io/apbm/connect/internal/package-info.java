/**
 * What a Connect server finds in the jar: the estimator that stands in for MLlib's, and the two
 * stages that carry Python's calls on tables.
 */
package io.apbm.connect.internal;
