/** The results of a training as text, HTML, JSON, CSV and rows of a data frame. */
package io.apbm.table.internal.report;
