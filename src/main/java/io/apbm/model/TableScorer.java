package io.apbm.model;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Explainer;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.ModelReader;
import io.apbm.model.internal.RowScorer;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiFunction;

/**
 * Scores rows with a model of {@code apbm train}, as {@code apbm predict} does and without Spark.
 * It is safe for many threads, and {@code spark-apbm-scorer.jar} has all that it needs.
 *
 * <p>A row maps each of the model's {@link #columns} to a cell: null, a text as a file would have
 * it, a number, a boolean, a date or time, or for a vector a {@code double[]}. Other keys are
 * ignored. A row that lacks a column, or has a cell that {@code predict} would refuse, gets an
 * {@link IllegalArgumentException} that names the column.
 */
public final class TableScorer {
  /**
   * The verdict on one row.
   *
   * @param prediction the predicted class
   * @param probabilities by class, in the order of {@link #classes}
   */
  public record Score(String prediction, Map<String, Double> probabilities) {}

  private final Model model;
  private final Explainer explainer;

  /** One for each call that ever ran at the same time, however many threads come and go. */
  private final Queue<RowScorer> idle = new ConcurrentLinkedQueue<>();

  private TableScorer(Model model) {
    this.model = model;
    explainer = new Explainer(model);
  }

  /** From a model's file, its folder, or the output folder of a training. */
  public static TableScorer load(Path path) throws IOException {
    Path folder = Files.isDirectory(path.resolve("model")) ? path.resolve("model") : path;
    try (InputStream file =
        Files.newInputStream(Files.isDirectory(path) ? folder.resolve(ModelReader.FILE) : path)) {
      return read(file);
    }
  }

  /**
   * From the content of a model's file. It throws an {@link IOException} for one that is damaged.
   */
  public static TableScorer read(InputStream file) throws IOException {
    try {
      return new TableScorer(new ModelReader(Kind.installed()).read(file));
    } catch (UsageException refused) {
      throw new IOException("Cannot load the model: " + refused.getMessage(), refused);
    }
  }

  /** The columns that a row needs. */
  public List<String> columns() {
    return model.schema().inputs().stream().map(Input::name).toList();
  }

  /** The values of the label. Of two, the second is the positive one. */
  public List<String> classes() {
    return model.schema().classes();
  }

  /** Scores one row. */
  public Score score(Map<String, ?> row) {
    return with(
        row,
        (scorer, terms) -> {
          double[] logs = scorer.logProbabilities(terms);
          Map<String, Double> chances = new LinkedHashMap<>();
          classes().forEach(name -> chances.put(name, Math.exp(logs[chances.size()])));
          return new Score(
              classes().get(scorer.prediction()), Collections.unmodifiableMap(chances));
        });
  }

  /** Scores a batch of rows, in their order. */
  public List<Score> score(List<? extends Map<String, ?>> rows) {
    return rows.stream().map(this::score).toList();
  }

  /**
   * Up to so many columns that speak most for this class, the strongest first, with what each adds
   * to its log-odds against the average row.
   */
  public Map<String, Double> reasons(Map<String, ?> row, String forClass, int count) {
    int label = Levels.classOf(forClass, classes());
    refuseIf(
        label == Levels.UNKNOWN, "'{}' is none of the model's classes: '{}'.", forClass, classes());
    Map<String, Double> reasons = new LinkedHashMap<>();
    with(
            row,
            (scorer, terms) ->
                explainer.reasons(explainer.contributions(terms), label, label, count))
        .forEach(reason -> reasons.put(explainer.columns().get(reason.column()), reason.amount()));
    return reasons;
  }

  private <T> T with(Map<String, ?> row, BiFunction<Scorer, Entries, T> work) {
    RowScorer own = Objects.requireNonNullElseGet(idle.poll(), () -> new RowScorer(model));
    try {
      return work.apply(own.scorer(), own.termsOf(row));
    } finally {
      idle.add(own);
    }
  }
}
