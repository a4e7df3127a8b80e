/** Scores rows with a trained model of a table, without Spark. */
package io.apbm.model;
