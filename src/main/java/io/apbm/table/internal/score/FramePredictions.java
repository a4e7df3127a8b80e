package io.apbm.table.internal.score;

import io.apbm.model.internal.Model;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.rules.Notes;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The predictions for a caller's DataFrame.
 *
 * @param checked null for a stream, whose rows are checked as they come
 */
public record FramePredictions(
    Model model,
    Dataset<?> input,
    TableOptions options,
    Spelling spelling,
    @Nullable Predictions checked) {
  public static FramePredictions of(
      Model model, Dataset<?> input, TableOptions options, Spelling spelling) throws IOException {
    try (Session spark = Session.of(input.sparkSession())) {
      return new FramePredictions(
          model,
          input,
          options,
          spelling,
          input.isStreaming()
              ? null
              : Predictions.of(spark, model, new FrameSource(input), options));
    }
  }

  public Notes notes() {
    return checked == null ? new Notes(List.of()) : checked.notes();
  }

  /** The prediction has the label's type. */
  public Dataset<Row> rows() {
    return checked == null
        ? spelling.explaining(() -> RowByRow.scored(model, input, options, null, spelling))
        : checked.scored().columns().typed(checked.scored().rows());
  }
}
