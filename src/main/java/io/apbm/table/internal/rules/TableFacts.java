package io.apbm.table.internal.rules;

import io.apbm.model.internal.Schema;
import java.util.List;

/**
 * What the reports say of a training table.
 *
 * @param layout how it was read, in words
 */
public record TableFacts(
    String name,
    String layout,
    Schema schema,
    long trainingRows,
    long heldOutRows,
    List<ColumnReading> columns,
    Notes notes) {
  public TableFacts withHeldOut(long rows) {
    return new TableFacts(name, layout, schema, trainingRows, rows, columns, notes);
  }
}
