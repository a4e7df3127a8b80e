package io.apbm.python.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.apbm.table.TableLogisticRegression;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.report.CoefficientFrame;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.result.TrainedModel;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.Predictions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** A trained model of a table, in the words and forms that Python takes. */
public final class TableCalls {
  private static final Spelling WORDS = Spelling.KEYWORDS;

  private final TrainedModel trained;

  TableCalls(TrainedModel trained) {
    this.trained = trained;
  }

  /** Predictions or figures, with what was noticed in reading their rows. */
  public record Scored(Object result, List<String> notices, List<String> warnings) {
    private static Scored of(Object result, Notes notes) {
      UnaryOperator<List<String>> shown =
          lines -> lines.stream().map(WORDS::of).map(Text::printable).toList();
      return new Scored(result, shown.apply(notes.notices()), shown.apply(notes.warnings()));
    }
  }

  /** The spelling is the name of a {@link Spelling}. */
  public static void setOption(
      TableLogisticRegression estimator, String name, @Nullable Object value, String spelling) {
    Spelling.valueOf(spelling)
        .explaining(
            () -> {
              TableParams.set(estimator, name, value);
              return estimator;
            });
  }

  public static TableCalls behind(Transformer model) {
    return new TableCalls(TrainedModel.behind(model));
  }

  public static TableCalls load(String path, SparkSession spark) {
    return new TableCalls(WORDS.explaining(() -> TrainedModel.load(path, spark)));
  }

  public void save(String path, boolean overwrite, SparkSession spark) {
    WORDS.explaining(() -> trained.save(path, overwrite, spark));
  }

  public PipelineModel pipeline() {
    return trained.pipeline();
  }

  public Reports reports() {
    return trained.reports();
  }

  public List<String> classes() {
    return trained.saved().schema().classes();
  }

  /** JSON with the columns' names and types, and the rows as arrays. */
  public String coefficients() throws JsonProcessingException {
    return ResultJson.table(
        CoefficientFrame.COLUMNS, CoefficientFrame.rows(trained.coefficients(), WORDS));
  }

  /** The result is JSON. */
  Scored evaluate(Dataset<?> rows, Map<String, ?> options) {
    return WORDS.explaining(
        () -> {
          Assessment assessment = trained.evaluate(rows, options);
          String text = WORDS.of(String.join("\n", Summary.of(assessment.figures(), classes())));
          return Scored.of(
              ResultJson.evaluation(assessment.figures(), classes(), Text.printable(text)),
              assessment.notes());
        });
  }

  /** The result is a DataFrame. */
  Scored predict(Dataset<?> rows, Map<String, ?> options) {
    Predictions predictions = WORDS.explaining(() -> trained.predict(rows, options));
    return Scored.of(predictions.typedRows(), predictions.notes());
  }

  /**
   * The last columns of predictions, which are the new ones, as {@link #coefficients} gives its
   * table.
   */
  public String verdicts(Dataset<Row> predictions) throws JsonProcessingException {
    String[] names = predictions.columns();
    Dataset<Row> added =
        predictions.select(
            Arrays.stream(names, names.length - 2 - classes().size(), names.length)
                .map(name -> functions.col(Text.identifier(name)))
                .toArray(Column[]::new));
    return ResultJson.table(added.schema(), added.collectAsList());
  }
}
