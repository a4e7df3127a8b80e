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

/** A caller's own DataFrame. */
public record FrameSource(Dataset<?> rows, String name) implements TableSource {
  public FrameSource(Dataset<?> rows) {
    this(rows, "DataFrame");
  }

  /** A table or view of the rows' session. */
  @Override
  public TableSource beside(String other) {
    try {
      return new FrameSource(rows.sparkSession().table(other), other);
    } catch (Exception refused) {
      throw UsageException.of(
          "--holdout-input takes the name of a table or view here: {}", Text.firstLine(refused));
    }
  }

  @Override
  public Table open(Opening opening) {

    refuseIf(rows.columns().length == 0, "The DataFrame has no columns.");
    boolean caseSensitive = rows.sparkSession().sessionState().conf().caseSensitiveAnalysis();
    Set<String> seen = new HashSet<>();
    for (String column : rows.columns()) {
      boolean isNew = seen.add(caseSensitive ? column : column.toLowerCase(Locale.ROOT));
      refuseIf(!isNew, "The DataFrame has two columns called '{}'. Rename or drop one.", column);
    }
    Origin origin = new Origin(name(), "row", Origin.NO_FILES);
    Table table =
        FrameTable.of(
            rows.toDF(), null, Condition.ofHoldout(opening), origin, "a DataFrame", Map.of());
    return rows.isStreaming()
        ? table.withReader(
            request -> {
              throw new UsageException(
                  "The DataFrame is a stream, which can only be scored. Train and evaluate on a static one.");
            })
        : table;
  }

  @Override
  public boolean mayBeEmpty() {
    return true;
  }
}
