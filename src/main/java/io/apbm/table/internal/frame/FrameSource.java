package io.apbm.table.internal.frame;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;

/** A caller's own DataFrame. */
public record FrameSource(Dataset<?> rows) implements TableSource {
  @Override
  public String name() {
    return "DataFrame";
  }

  @Override
  public Table open(Opening opening) {
    refuseIf(
        rows.isStreaming(),
        "The DataFrame is a stream. Train on a static one, and score a stream with the model's transform.");
    refuseIf(rows.columns().length == 0, "The DataFrame has no columns.");
    boolean caseSensitive = rows.sparkSession().sessionState().conf().caseSensitiveAnalysis();
    Set<String> seen = new HashSet<>();
    for (String column : rows.columns()) {
      boolean isNew = seen.add(caseSensitive ? column : column.toLowerCase(Locale.ROOT));
      refuseIf(!isNew, "The DataFrame has two columns called '{}'. Rename or drop one.", column);
    }
    Origin origin = new Origin(name(), "row", Origin.NO_FILES);
    return FrameTable.of(rows.toDF(), all -> all, origin, "a DataFrame", Map.of());
  }

  @Override
  public boolean mayBeEmpty() {
    return true;
  }
}
