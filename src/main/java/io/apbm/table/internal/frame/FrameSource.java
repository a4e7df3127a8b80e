package io.apbm.table.internal.frame;

import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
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
        throw new UsageException(
            "The DataFrame has two columns called " + Text.quote(column) + ". Rename or drop one.");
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

  public Session session() {
    return Session.of(rows.sparkSession());
  }
}
