package io.apbm.table.internal.frame;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A caller's own DataFrame. */
public record FrameSource(Dataset<?> rows, String name) implements TableSource {
  public FrameSource(Dataset<?> rows) {
    this(rows, "DataFrame");
  }

  /** A table or view of the rows' session. */
  @Override
  public TableSource beside(String other) {
    Dataset<Row> second;
    try {
      second = rows.sparkSession().table(other);
    } catch (Exception refused) {
      throw UsageException.of(
          "Beside a DataFrame, it is the name of a table or view. {}", Text.firstLine(refused));
    }
    refuseIf(
        second.queryExecution().optimizedPlan().sameResult(rows.queryExecution().optimizedPlan()),
        TableSource.SAME_ROWS);
    return new FrameSource(second, other);
  }

  @Override
  public Table open(Opening opening) {

    refuseIf(
        rows.isStreaming() && !opening.keepsEveryRow(),
        "The DataFrame is a stream, which can only be scored. Train and evaluate on a static one.");
    refuseIf(rows.columns().length == 0, "The DataFrame has no columns.");
    boolean caseSensitive = rows.sparkSession().sessionState().conf().caseSensitiveAnalysis();
    Set<String> seen = new HashSet<>();
    for (String column : rows.columns()) {
      boolean isNew = seen.add(caseSensitive ? column : column.toLowerCase(Locale.ROOT));
      refuseIf(!isNew, "The DataFrame has two columns called '{}'. Rename or drop one.", column);
    }
    Origin origin =
        new Origin(name(), opening.split() == null ? "row" : "selected row", Origin.NO_FILES);
    return FrameTable.of(rows.toDF(), null, opening.split(), origin, "a DataFrame", Map.of());
  }

  @Override
  public boolean mayBeEmpty() {
    return true;
  }
}
