package io.apbm.table.internal.rules;

import io.apbm.model.internal.message.Message;

/**
 * How a column was read, for the reports.
 *
 * @param role label, weight, trials, offset, fold, number, category, vector or unused
 * @param missing the cells with no value
 */
public record ColumnReading(String name, String role, long missing, Message detail) {
  ColumnReading(String name, String role, long missing, String detail, Object... values) {
    this(name, role, missing, Message.of(detail, values));
  }
}
