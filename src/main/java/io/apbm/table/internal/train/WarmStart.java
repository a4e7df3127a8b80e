package io.apbm.table.internal.train;

import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An earlier model, from which a fit takes its reference levels and its first point.
 *
 * @param name empty if none was asked for
 * @param earlier null if there is none
 */
record WarmStart(String name, @Nullable Model earlier) {

  /** A nightly job must get through its first night, and the one after a crash. */
  static WarmStart of(TableOptions options, Session spark, List<Kind> kinds) throws IOException {
    String name = options.text(TableOption.START_FROM);
    Location place = name.isEmpty() ? null : Location.of(name, spark.hadoop());
    if (place == null || Output.holdsNoResult(place)) {
      return new WarmStart(name, null);
    }
    return new WarmStart(
        name, ModelFolder.locate(place, TableOption.START_FROM.flag()).load(kinds, spark));
  }

  /** By column. */
  Map<String, String> references() {
    Map<String, String> references = new HashMap<>();
    if (earlier != null) {
      earlier
          .schema()
          .inputs(Input.Categories.class)
          .forEach(input -> references.put(input.name(), input.reference()));
    }
    return references;
  }

  /**
   * The earlier coefficients by the names of their terms and classes, and 0 for new ones. Null for
   * a cold start.
   */
  @Nullable Coefficients pointFor(Schema schema, int rows, boolean isPath, Notes notes) {
    if (earlier == null) {
      if (!name.isEmpty()) {
        notes.warn(
            Concern.Kind.COLD_START.alone(),
            "--start-from: there is no finished model in '{}', so the fit starts from zero and chooses its reference levels anew.",
            name);
      }
      return null;
    }
    int[] classes =
        schema.classes().stream()
            .mapToInt(label -> Levels.classOf(label, earlier.schema().classes()))
            .toArray();
    UsageException.refuseIf(
        Arrays.stream(classes).filter(label -> label != Levels.UNKNOWN).count() < 2,
        "--start-from: that model has the classes '{}', and these rows have '{}'.",
        earlier.schema().classes(),
        schema.classes());
    if (isPath) {
      notes.notice("A path starts from zero, so --start-from gives it only the reference levels.");
      return null;
    }
    Classifier old = earlier.classifier();
    TermNames oldNames = new TermNames(earlier.schema());
    Map<String, Integer> oldTerms = new HashMap<>();
    Arrays.stream(old.terms()).forEach(term -> oldTerms.put(oldNames.at(term), term));
    TermNames names = new TermNames(schema);
    int[] terms =
        IntStream.range(0, schema.termCount())
            .filter(term -> oldTerms.containsKey(names.at(term)))
            .toArray();
    notes.notice(
        "Started from the model in '{}', which has coefficients for {} of the {}.",
        name,
        Text.whole(terms.length),
        Text.count(schema.termCount(), "term"));
    double[] weights =
        Arrays.stream(terms)
            .map(term -> oldTerms.getOrDefault(names.at(term), 0))
            .mapToObj(term -> inRows(old, term, classes, rows))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    return Coefficients.of(
        new Classifier(terms, weights, inRows(old, -1, classes, rows), new double[0]),
        schema.termCount());
  }

  /** An earlier term, or at -1 the intercept, for each new row of coefficients. */
  private static double[] inRows(Classifier old, int term, int[] classes, int rows) {
    // A binomial model's one row is its second class against its first.
    int firstWithRow = old.rows() == 1 ? 1 : 0;
    double[] byClass =
        Arrays.stream(classes)
            .mapToDouble(
                label -> label < firstWithRow ? 0 : old.coefficient(label - firstWithRow, term))
            .toArray();
    return rows == 1 ? new double[] {byClass[1] - byClass[0]} : byClass;
  }
}
