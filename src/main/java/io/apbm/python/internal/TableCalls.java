package io.apbm.python.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.ModelReader;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.TableLogisticRegression;
import io.apbm.table.internal.export.OnnxGraph;
import io.apbm.table.internal.export.Scorecard;
import io.apbm.table.internal.export.SqlDialect;
import io.apbm.table.internal.export.SqlQuery;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.report.AssessmentReport;
import io.apbm.table.internal.report.CoefficientPrinter;
import io.apbm.table.internal.report.EffectTable;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.Predictions;
import io.apbm.table.internal.score.ScoredRows;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.TrainedModel;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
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
      Function<List<Message>, List<String>> shown =
          lines -> WORDS.of(lines).stream().map(Text::printable).toList();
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

  /** Gives the warnings. */
  public List<String> save(String path, boolean overwrite, SparkSession spark) {
    return WORDS.of(WORDS.explaining(() -> trained.save(path, overwrite, spark)));
  }

  public PipelineModel pipeline() {
    return trained.pipeline();
  }

  public Reports reports() {
    return trained.reports();
  }

  /** JSON with the columns' names and types, and the rows as arrays. */
  public String coefficients() throws JsonProcessingException {
    return ResultJson.table(
        CoefficientPrinter.columns(), new CoefficientPrinter(trained.coefficients()).rows(WORDS));
  }

  /** The same for the {@link EffectTable} with this name. */
  public String effects(String name) throws JsonProcessingException {
    EffectTable table = EffectTable.valueOf(name);
    return ResultJson.table(table.columns(), trained.rowsOf(table));
  }

  public String sql(String table, String dialect) {
    return WORDS.explaining(() -> SqlQuery.of(trained.model(), table, SqlDialect.named(dialect)));
  }

  public byte[] onnx() {
    return WORDS.explaining(() -> OnnxGraph.of(trained.model()));
  }

  /** As {@link #coefficients}. */
  public String scorecard(
      double baseScore, double baseOdds, double doubling, @Nullable String oddsOf) {
    return WORDS.explaining(
        () ->
            ResultJson.table(
                Scorecard.columns(),
                new Scorecard(trained.model(), baseScore, baseOdds, doubling, oddsOf).rows()));
  }

  public TableCalls without(List<String> effects) {
    return new TableCalls(WORDS.explaining(() -> trained.without(effects)));
  }

  /** The result is JSON. */
  Scored evaluate(Dataset<?> rows, Map<String, ?> options) {
    return WORDS.explaining(
        () -> {
          Assessment assessment = trained.evaluate(rows, options);
          return Scored.of(
              ResultJson.evaluation(new AssessmentReport(assessment, WORDS)), assessment.notes());
        });
  }

  /** The result is a DataFrame. */
  Scored predict(Dataset<?> rows, Map<String, ?> options) {
    Predictions predictions = WORDS.explaining(() -> trained.predict(rows, options));
    return Scored.of(predictions.scored().typedRows(), predictions.notes());
  }

  /**
   * Writes {@link ScoredRows#collect} to a local file. The result is JSON with the new columns, and
   * the type of the classes.
   */
  Scored predictInto(Dataset<?> rows, Map<String, ?> options, String file) {
    return WORDS.explaining(
        () -> {
          Predictions predictions = trained.predict(rows, options);
          try (OutputStream out = new FileOutputStream(file)) {
            for (double[] run : predictions.scored().collect()) {
              ByteBuffer bytes =
                  ByteBuffer.allocate(Double.BYTES * run.length).order(ByteOrder.LITTLE_ENDIAN);
              bytes.asDoubleBuffer().put(run);
              out.write(bytes.array());
            }
          }
          Schema schema = trained.model().schema();
          String type =
              schema.types().get(schema.label()) == Schema.Type.FLOAT
                  ? "float"
                  : predictions.scored().typeOfLabel().typeName();
          return Scored.of(
              Json.tree(Map.of("columns", predictions.scored().added(), "type", type)).toString(),
              predictions.notes());
        });
  }

  /** What a pickle holds: the model's file, and the reports. */
  private record State(String model, Reports reports) {}

  public String state() throws IOException {
    return Json.tree(
            new State(
                new ModelFile(Kind.installed()).write(trained.model(), Map.of()),
                trained.reports()))
        .toString();
  }

  public static TableCalls restore(String text) throws IOException {
    State state = Json.parse(text, State.class);
    return new TableCalls(
        TrainedModel.stored(
            new ModelReader(Kind.installed()).read(Json.parse(state.model(), Map.class)),
            state.reports()));
  }

  /**
   * The path, taken from Python's working folder if it is a relative one on the local file system.
   * The JVM's is that of its start.
   */
  public static String located(String path, String workingFolder, SparkSession spark) {
    boolean isLocal =
        "file".equals(FileSystem.getDefaultUri(spark.sessionState().newHadoopConf()).getScheme());
    return path.isEmpty() || !isLocal || path.matches("(?s)[a-zA-Z][-+.\\w]*:.*")
        ? path
        : Path.of(workingFolder).resolve(path).toString();
  }
}
