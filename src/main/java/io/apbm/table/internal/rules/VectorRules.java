package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.profile.VectorProfile;

/** Checks that every vector of a column suits the model. */
final class VectorRules {
  private VectorRules() {}

  static void check(
      Input.Vectors input, VectorProfile column, Table.Kind kind, ReadLog log, Notes notes) {

    if (column.notFinite.count() > 0) {
      throw UsageException.of(
          "{}: '{}' holds {}. Fill it in, or drop the row.",
          column.notFinite.place(log),
          input.name(),
          column.notFinite.text());
    }
    if (kind != Table.Kind.LIBSVM) {
      column.sizes.forEach(
          (size, rows) -> {
            if (size != input.size()) {
              throw UsageException.of(
                  "{}: '{}' has {} and not {}. Give every row a vector of that size.",
                  rows.place(log),
                  input.name(),
                  Text.count(size, "value"),
                  input.size());
            }
          });
    } else if (input.firstIndex() > 0 && column.withIndexZero.count() > 0) {
      throw new UsageException(
          column.withIndexZero.place(log)
              + ": there is an index 0, but the model's training file counted from 1.");
    } else if (column.beyondModel.count() > 0) {
      notes.notice(
          "Ignored indices above the model's highest in {} (first: {}).",
          column.beyondModel.rows(),
          column.beyondModel.place(log));
    }
  }
}
