package io.apbm.table.internal.frame;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.functions;

/** A user's condition on the rows, in Spark SQL, and the flag that gave it. */
public record Condition(String flag, String sql) {
  public Condition {
    refuseIf(sql.isBlank(), flag + " needs a condition.");
  }

  public static Condition of(Opening.Split split) {
    return new Condition(Opening.Split.FLAG, split.condition());
  }

  /**
   * One side of these rows. Each side is read on its own, so both must come to the same verdicts.
   */
  public static Dataset<Row> sideOf(Dataset<Row> rows, Opening.Split split) {
    Condition own = of(split).datedFor(rows);
    own.requireRepeatable(rows);
    return split.isHeldOut() ? own.filter(rows) : rows.where(functions.not(own.verdictOn(rows)));
  }

  public void requireRepeatable(Dataset<Row> rows) {
    refuseIf(
        filter(rows).queryExecution().analyzed() instanceof Filter own
            && !own.condition().deterministic(),
        flag + " must give the same rows each time. For a random share, use --holdout 0.2.");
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
