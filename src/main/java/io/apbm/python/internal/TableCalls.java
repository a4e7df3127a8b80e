package io.apbm.python.internal;

import io.apbm.model.internal.Schema;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.export.OnnxGraph;
import io.apbm.table.internal.export.Scorecard;
import io.apbm.table.internal.export.SqlDialect;
import io.apbm.table.internal.export.SqlQuery;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.AssessmentReport;
import io.apbm.table.internal.report.CoefficientPrinter;
import io.apbm.table.internal.report.EffectTable;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.FramePredictions;
import io.apbm.table.internal.score.Predictions;
import io.apbm.table.internal.score.ScoredRows;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.TrainedModel;
import io.apbm.table.internal.train.Watcher;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Answers what Python asks of a table's model. Requests and answers are JSON, so that a classic
 * session and Spark Connect carry the same. They are never stored, and so have no version.
 */
public final class TableCalls {
  private static final Spelling WORDS = Spelling.KEYWORDS;

  /** Null before a model is trained or loaded. */
  private final @Nullable TrainedModel trained;

  public TableCalls() {
    this(null);
  }

  TableCalls(@Nullable TrainedModel trained) {
    this.trained = trained;
  }

  /**
   * The answer to a request.
   *
   * @param fit null unless the request made one
   * @param rows null unless it made a DataFrame
   */
  public record Reply(
      String result,
      List<String> notices,
      List<String> warnings,
      @Nullable TableCalls fit,
      @Nullable Dataset<?> rows) {
    private static Reply of(String result) {
      return of(result, new Notes(List.of()));
    }

    private static Reply of(String result, Notes notes) {
      Function<List<Message>, List<String>> shown =
          lines -> WORDS.of(lines).stream().map(Text::printable).toList();
      return new Reply(
          result, shown.apply(notes.notices()), shown.apply(notes.warnings()), null, null);
    }

    private static Reply of(TrainedModel model, List<String> warnings) {
      return new Reply("", List.of(), warnings, new TableCalls(model), null);
    }
  }

  public static TableCalls behind(Transformer model) {
    return new TableCalls(TrainedModel.behind(model));
  }

  public static TableCalls restored(String state) throws IOException {
    return new TableCalls(State.read(state));
  }

  public String state() throws IOException {
    return State.write(trained());
  }

  public TrainedModel trained() {
    return Objects.requireNonNull(trained);
  }

  /** Of a request that needs neither rows nor a session. */
  public Reply answer(String text) {
    return WORDS.explaining(() -> answer(Request.of(text)));
  }

  /** Of any request. The rows give it its session. */
  public Reply answer(String text, Dataset<?> rows, Watcher watcher) {
    return WORDS.explaining(
        () -> {
          Request request = Request.of(text);
          SparkSession spark = rows.sparkSession();
          return switch (request.call()) {
            case "train" -> {
              TrainedModel model =
                  TableTraining.of(
                      TableOptions.of(
                          request.options(TableOption.TRAINING, spark), TableOption.TRAINING),
                      rows,
                      WORDS,
                      watcher);
              yield Reply.of(model, model.reports().warnings());
            }
            case "load" -> Reply.of(TrainedModel.load(request.path(spark), spark), List.of());
            case "save" ->
                Reply.of(
                    "",
                    new Notes(
                        List.of(),
                        trained().save(request.path(spark), request.isOn("overwrite"), spark)));
            case "evaluate" -> evaluate(request, rows);
            case "predict", "check", "scores" -> predict(request, rows);
            default -> answer(request);
          };
        });
  }

  private Reply answer(Request request) throws IOException {
    return request.call().equals("without")
        ? Reply.of(trained().without(request.texts("effects")), List.of())
        : Reply.of(textOf(request, trained()));
  }

  private static String textOf(Request request, TrainedModel fit) throws IOException {
    return switch (request.call()) {
      case "text" -> fit.reports().text();
      case "html" -> fit.reports().html();
      case "report" -> fit.reports().json().toString();
      case "coefficients" ->
          ResultJson.table(
              CoefficientPrinter.columns(), new CoefficientPrinter(fit.coefficients()).rows(WORDS));
      case "effects" -> {
        EffectTable table = EffectTable.valueOf(request.text("table"));
        yield ResultJson.table(table.columns(), fit.rowsOf(table));
      }
      case "sql" ->
          SqlQuery.of(
              fit.model(), request.text("table"), SqlDialect.named(request.text("dialect")));
      case "onnx" -> Base64.getEncoder().encodeToString(OnnxGraph.of(fit.model()));
      case "scorecard" ->
          ResultJson.table(
              Scorecard.columns(),
              new Scorecard(
                      fit.model(),
                      request.number("base_score"),
                      request.number("base_odds"),
                      request.number("doubling"),
                      request.has("odds_of") ? request.text("odds_of") : null)
                  .rows());
      case "stock" -> Scoring.ofPipeline(fit.model());
      default ->
          throw new UsageException(
              "The jar does not know the call '"
                  + request.call()
                  + "'. Give it the version of the Python package.");
    };
  }

  private Reply evaluate(Request request, Dataset<?> rows) throws IOException {
    Map<String, Object> options = request.options(TableOption.EVALUATION, rows.sparkSession());
    if (request.has("against")) {
      options.put(TableOption.AGAINST.keyword(), State.read(request.text("against")));
    }
    Assessment assessment = trained().evaluate(rows, options);
    return Reply.of(
        ResultJson.evaluation(new AssessmentReport(assessment, WORDS)), assessment.notes());
  }

  /** As a DataFrame, as a {@link Scoring}, or as the cells of the new columns. */
  private Reply predict(Request request, Dataset<?> rows) throws IOException {
    Map<String, Object> options = request.options(TableOption.PREDICTION, rows.sparkSession());
    FramePredictions found = trained().predict(rows, options, WORDS);
    Predictions checked = found.checked();
    Reply told =
        Reply.of(
            switch (request.call()) {
              case "check" ->
                  Scoring.of(found.model(), options, checked == null ? null : checked.marks());
              case "scores" -> cellsOf(Objects.requireNonNull(checked).scored(), request);
              default -> "";
            },
            found.notes());
    return request.call().equals("predict")
        ? new Reply("", told.notices(), told.warnings(), null, found.rows())
        : told;
  }

  /**
   * JSON with the new columns and the type of the classes. The cells go to the request's local
   * file, or else are in it.
   */
  private String cellsOf(ScoredRows scored, Request request) throws IOException {
    ByteArrayOutputStream held = new ByteArrayOutputStream();
    try (OutputStream out =
        request.has("file") ? new FileOutputStream(request.text("file")) : held) {
      for (double[] run : scored.collect()) {
        ByteBuffer bytes =
            ByteBuffer.allocate(Double.BYTES * run.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(run);
        out.write(bytes.array());
      }
    }
    Schema schema = trained().model().schema();
    String type =
        schema.types().get(schema.label()) == Schema.Type.FLOAT
            ? "float"
            : scored.columns().typeOfLabel().typeName();
    return Json.tree(
            Map.of(
                "columns",
                scored.columns().added().all(),
                "type",
                type,
                "cells",
                held.toByteArray()))
        .toString();
  }
}
