package io.apbm.python.internal;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.score.RowByRow;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.TrainedModel;
import java.io.IOException;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to score rows, without a job and with no state on a Spark Connect server.
 *
 * @param model its file
 * @param options of {@code predict}; null for the stock pipeline
 * @param marks that the check of the rows found; null for a stream
 */
public record Scoring(
    String model, @Nullable Map<String, Object> options, @Nullable Map<String, DecimalMark> marks) {
  static String of(
      Model model, Map<String, Object> options, @Nullable Map<String, DecimalMark> marks)
      throws IOException {
    return Json.tree(new Scoring(State.fileOf(model), options, marks)).toString();
  }

  static String ofPipeline(Model model) throws IOException {
    return Json.tree(new Scoring(State.fileOf(model), null, null)).toString();
  }

  public static Dataset<Row> apply(String text, Dataset<?> rows) {
    return Spelling.KEYWORDS.explaining(() -> Json.parse(text, Scoring.class).on(rows));
  }

  private Dataset<Row> on(Dataset<?> rows) throws IOException {
    Model stored = State.modelIn(model);
    return options == null
        ? TrainedModel.stored(stored, Reports.load(null, stored)).pipeline().transform(rows)
        : RowByRow.scored(
            stored,
            rows,
            TableOptions.of(options, TableOption.PREDICTION),
            marks,
            Spelling.KEYWORDS);
  }
}
