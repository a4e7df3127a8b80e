package io.apbm.table.internal.rules;

/**
 * How a column was read, for the reports.
 *
 * @param role label, weight, trials, offset, fold, number, category, vector or unused
 * @param missing the cells with no value
 */
public record ColumnReading(String name, String role, long missing, String detail) {}
