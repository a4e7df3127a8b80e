package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.VectorProfile;

/** Checks that every vector of a column suits the model. */
final class VectorRules {
  private VectorRules() {}

  static void check(
      Input.Vectors input, VectorProfile column, Table.Kind kind, ReadLog log, Notes notes) {
    Occurrences bad = column.notFinite;
    String unfilled = "{}: '{}' holds {}. Fill it in, or drop the row.";
    refuseIf(bad.count() > 0, unfilled, bad.place(log), input.name(), bad.text());
    if (kind == Table.Kind.LIBSVM) {
      refuseIf(
          input.firstIndex() > 0 && column.withIndexZero.count() > 0,
          "{}: there is an index 0, but the model's training file counted from 1.",
          column.withIndexZero.place(log));
      String ignored = "Ignored indices above the model's highest in {} (first: {}).";
      column.beyondModel.note(log, ignored, notes.notices());
      return;
    }
    String uneven = "{}: '{}' has {} and not {}. Give every row a vector of that size.";
    column.sizes.forEach(
        (size, rows) -> {
          String values = Text.count(size, "value");
          refuseIf(
              size != input.size(), uneven, rows.place(log), input.name(), values, input.size());
        });
  }
}
