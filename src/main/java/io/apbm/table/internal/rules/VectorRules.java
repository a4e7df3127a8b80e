package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.profile.VectorProfile;
import io.apbm.table.internal.schema.Feature;

/** Checks that every vector of a column suits the model. */
final class VectorRules {
  private VectorRules() {}

  static void check(
      Feature.Vectorial feature, VectorProfile column, Table.Kind kind, ReadLog log, Notes notes) {
    String name = Text.quote(feature.name());
    if (column.notFinite.count() > 0) {
      throw new UsageException(
          "%s: %s holds %s. Fill it in, or drop the row."
              .formatted(column.notFinite.place(log), name, column.notFinite.text()));
    }
    if (kind != Table.Kind.LIBSVM) {
      column.sizes.forEach(
          (size, rows) -> {
            if (size != feature.size()) {
              throw new UsageException(
                  "%s: %s has %s and not %s. Give every row a vector of that size."
                      .formatted(rows.place(log), name, Text.count(size, "value"), feature.size()));
            }
          });
    } else if (feature.firstIndex() > 0 && column.withIndexZero.count() > 0) {
      throw new UsageException(
          column.withIndexZero.place(log)
              + ": there is an index 0, but the model's training file counted from 1.");
    } else if (column.beyondModel.count() > 0) {
      notes.notice(
          "Ignored indices above the model's highest in %s (first: %s).",
          Text.count(column.beyondModel.count(), "row"), column.beyondModel.place(log));
    }
  }
}
