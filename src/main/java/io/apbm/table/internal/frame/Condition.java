package io.apbm.table.internal.frame;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** A user's condition on the rows, in Spark SQL, and the flag that gave it. */
public record Condition(String flag, String sql) {
  public static @Nullable Condition ofHoldout(Opening opening) {
    return opening.heldOut() == null ? null : new Condition("--holdout-where", opening.heldOut());
  }

  /** With dates in text compared as times. It reads a little of each such column. */
  public Condition datedFor(Dataset<Row> rows) {
    return new Condition(flag, DateConditions.rewrite(this, rows));
  }

  public Dataset<Row> filter(Dataset<Row> rows) {
    try {
      return rows.where(sql);
    } catch (Exception refused) {
      throw UsageException.of(flag + ": {}", Text.firstLine(refused)).causedBy(refused);
    }
  }

  /** Whether each of these rows meets it, and never null. */
  public Column verdictOn(Dataset<Row> rows) {
    // A filter refuses what a mere column would allow: a window, an aggregate or a number.
    filter(rows);
    return functions.coalesce(functions.expr(sql), functions.lit(false));
  }
}
