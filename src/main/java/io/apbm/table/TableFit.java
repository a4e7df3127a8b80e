package io.apbm.table;

import io.apbm.table.internal.export.OnnxGraph;
import io.apbm.table.internal.export.Scorecard;
import io.apbm.table.internal.export.SqlDialect;
import io.apbm.table.internal.export.SqlQuery;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.report.AssessmentReport;
import io.apbm.table.internal.report.CoefficientPrinter;
import io.apbm.table.internal.report.EffectTable;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.FramePredictions;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.TrainedModel;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A model of a table, with all that {@code apbm train} reports of it. It reads new rows as {@code
 * apbm predict} and {@code apbm evaluate} do.
 */
public final class TableFit {
  private static final Logger LOG = LoggerFactory.getLogger(TableFit.class);
  private static final Spelling WORDS = Spelling.PARAMS;

  private final TrainedModel trained;

  private TableFit(TrainedModel trained) {
    this.trained = trained;
  }

  /**
   * The fit behind a model, which may lie within a pipeline or a tuner's model. Rows given to it
   * must then be as they reach its stage.
   *
   * @throws IllegalArgumentException if {@link TableLogisticRegression} did not train it in this
   *     JVM
   */
  public static TableFit of(Model<?> model) {
    return new TableFit(TrainedModel.behind(model));
  }

  /** Loads what {@link #save} or {@code apbm train} wrote, in the active session. */
  public static TableFit load(String path) {
    return new TableFit(WORDS.explaining(() -> TrainedModel.load(path, SparkSession.active())));
  }

  /**
   * Writes the folder that {@code apbm train} writes. Overwriting replaces nothing but such a
   * folder's files.
   */
  public void save(String path, boolean overwrite) {
    WORDS
        .of(WORDS.explaining(() -> trained.save(path, overwrite, SparkSession.active())))
        .forEach(LOG::warn);
  }

  /** Spark's own stages, which score without this project's jar. */
  public PipelineModel model() {
    return trained.pipeline();
  }

  /**
   * A row for each term, with the columns term, estimate, std_error, z, p_value, odds_ratio,
   * odds_ratio_lower, odds_ratio_upper, event, versus, reference and remark. The interval is at
   * 95%. A figure that a term lacks is null, and the remark says why.
   */
  public Dataset<Row> coefficients() {
    return SparkSession.active()
        .createDataFrame(
            new CoefficientPrinter(trained.coefficients()).rows(WORDS),
            CoefficientPrinter.columns());
  }

  /**
   * A row for each knot, step or level of each effect, and one for the intercept that goes with
   * them. The columns are effect, level, value, level_2, value_2, event, log_odds, lower, upper,
   * rows and event_rate. The band is at 95%, and null for a linear model.
   */
  public Dataset<Row> effects() {
    return frameOf(EffectTable.EFFECTS);
  }

  /**
   * The effects and then the columns, by their mean absolute contribution to the log-odds: name,
   * kind, importance and degrees_of_freedom.
   */
  public Dataset<Row> importance() {
    return frameOf(EffectTable.IMPORTANCE);
  }

  /**
   * Wald's test of each whole column of an unpenalised linear model, and else no rows: column,
   * chi_squared, degrees_of_freedom and p_value.
   */
  public Dataset<Row> columnTests() {
    return frameOf(EffectTable.COLUMN_TESTS);
  }

  private Dataset<Row> frameOf(EffectTable table) {
    return SparkSession.active().createDataFrame(trained.rowsOf(table), table.columns());
  }

  /** The content of report.json, as maps, lists, numbers and texts. */
  public Map<String, Object> report() {
    return Json.plain(trained.reports().json());
  }

  /** The content of report.html: one page with no script and nothing to fetch. */
  public String html() {
    return trained.reports().html();
  }

  /**
   * The figures of {@code apbm evaluate} on labelled rows, under its keys, such as "auc" and
   * "logLoss".
   */
  public Map<String, Object> evaluate(Dataset<?> rows) {
    return evaluate(rows, Map.of());
  }

  /**
   * The same with flags of that command, such as "weight", as {@link
   * TableLogisticRegression#option} takes them. "against" takes another fit, or the path of one,
   * and adds "comparison".
   */
  public Map<String, Object> evaluate(Dataset<?> rows, Map<String, ?> options) {
    Assessment assessment = WORDS.explaining(() -> assess(rows, options));
    log(assessment.notes());
    return Json.plain(assessment.toJson());
  }

  private Assessment assess(Dataset<?> rows, Map<String, ?> options) throws IOException {
    Map<String, Object> own = new LinkedHashMap<>(options);
    own.replaceAll((name, value) -> value instanceof TableFit other ? other.trained : value);
    return trained.evaluate(rows, own);
  }

  /** The same figures as a page of HTML, with no script and nothing to fetch. */
  public String evaluationPage(Dataset<?> rows, Map<String, ?> options) {
    return WORDS.explaining(() -> new AssessmentReport(assess(rows, options), WORDS).html());
  }

  /**
   * The rows with the predicted label, its probability and that of each class. One job checks them
   * first, and logs unseen categories and columns that have moved. A stream is checked as it is
   * scored.
   */
  public Dataset<Row> predict(Dataset<?> rows) {
    return predict(rows, Map.of());
  }

  /** The same with flags of {@code apbm predict}, such as "contributions" and "reasons". */
  public Dataset<Row> predict(Dataset<?> rows, Map<String, ?> options) {
    FramePredictions predictions = WORDS.explaining(() -> trained.predict(rows, options, WORDS));
    log(predictions.notes());
    return predictions.rows();
  }

  /**
   * One SELECT that scores this table or view. The dialect is "spark", "postgresql" or "duckdb".
   */
  public String toSql(String table, String dialect) {
    return WORDS.explaining(() -> SqlQuery.of(trained.model(), table, SqlDialect.named(dialect)));
  }

  /** The content of an ONNX file. */
  public byte[] toOnnx() {
    return WORDS.explaining(() -> OnnxGraph.of(trained.model()));
  }

  /**
   * The model as points, in the columns effect, level, value, level_2, value_2, points and rule. A
   * total of {@code baseScore} means odds of {@code baseOdds} to 1 for the class {@code oddsOf},
   * and {@code doubling} more points double them.
   */
  public Dataset<Row> scorecard(double baseScore, double baseOdds, double doubling, String oddsOf) {
    return WORDS.explaining(
        () ->
            SparkSession.active()
                .createDataFrame(
                    new Scorecard(trained.model(), baseScore, baseOdds, doubling, oddsOf).rows(),
                    Scorecard.columns()));
  }

  /**
   * The model without these effects or columns, whose averages join the intercept. Nothing is
   * fitted again, so it has no reports.
   */
  public TableFit without(String... effects) {
    return new TableFit(WORDS.explaining(() -> trained.without(List.of(effects))));
  }

  private static void log(Notes notes) {
    notes.all().forEach(note -> LOG.warn(WORDS.of(note)));
  }

  /** What {@code apbm train} prints. */
  @Override
  public String toString() {
    return trained.reports().text();
  }
}
