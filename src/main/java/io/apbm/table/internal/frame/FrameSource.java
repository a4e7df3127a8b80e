package io.apbm.table.internal.frame;

import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;

/** A caller's own DataFrame. */
public record FrameSource(Dataset<?> rows) implements TableSource {
  @Override
  public String name() {
    return "DataFrame";
  }

  @Override
  public Table open(Opening opening) {
    if (rows.isStreaming()) {
      throw new UsageException(
          "The DataFrame is a stream. Train on a static one, and score a stream with the model's transform.");
    }
    if (rows.columns().length == 0) {
      throw new UsageException("The DataFrame has no columns.");
    }
    boolean caseSensitive = rows.sparkSession().sessionState().conf().caseSensitiveAnalysis();
    Set<String> seen = new HashSet<>();
    for (String column : rows.columns()) {
      if (!seen.add(caseSensitive ? column : column.toLowerCase(Locale.ROOT))) {
        throw UsageException.of(
            "The DataFrame has two columns called '{}'. Rename or drop one.", column);
      }
    }
    return FrameTable.of(
        rows.toDF(),
        UnaryOperator.identity(),
        new Origin(name(), "row", Origin.NO_FILES),
        "a DataFrame",
        Map.of());
  }

  @Override
  public boolean mayBeEmpty() {
    return true;
  }
}
