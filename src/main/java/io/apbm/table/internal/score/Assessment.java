package io.apbm.table.internal.score;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Kind;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.screen.Stability;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * How well a trained model does on a labelled table, and what was noticed in reading that.
 *
 * @param by the column of the segments, or empty
 */
public record Assessment(
    String label,
    List<String> classes,
    Evaluation figures,
    String by,
    List<Segment> segments,
    List<Stability> stability,
    Notes notes,
    @Nullable Comparison comparison,
    Provenance provenance) {
  /** A model, and the path that it was read from for this. */
  public record Subject(Model model, @Nullable String path) {
    public static Subject in(ModelFolder folder, Session spark) throws IOException {
      return new Subject(folder.load(Kind.installed(), spark), folder.folder().toString());
    }

    Provenance.ModelId id() {
      return Provenance.ModelId.of(model, path);
    }
  }

  /** The rows that have one value. */
  public record Segment(String segment, @JsonUnwrapped Evaluation figures) {}

  public static Assessment of(
      Subject subject, @Nullable Subject against, TableSource source, TableOptions options)
      throws IOException {
    Model model = subject.model();
    List<String> classes = model.schema().classes();
    SchemaMatcher matcher = new SchemaMatcher(source, model, options.cellFormat(), false);
    int label = matcher.label(options);
    List<ColumnSpec> specs = new ArrayList<>();
    int by =
        options.has(TableOption.BY)
            ? matcher.table().column(TableOption.BY.flag(), options.text(TableOption.BY))
            : -1;
    if (by >= 0) {
      specs.add(ColumnSpec.ofGroups(matcher.table(), by, matcher.missing()));
    }
    Rival rival =
        against == null
            ? null
            : new Rival(against, classes, matcher.table(), options.cellFormat(), label);
    specs.addAll(rival == null ? List.of() : rival.specs());
    Table table = rival == null ? matcher.table() : rival.table();
    try (LabelledRows rows =
        LabelledRows.of(model.schema(), matcher, table, specs, options, true)) {
      JavaRDD<Example> examples = rows.encoder().examples(rows.scan().packed(), by);
      Classifier numbers = model.classifier();
      boolean hasTrials = rows.encoder().labels().hasTrials();
      SegmentTally sums = Tally.of(examples, () -> new SegmentTally(numbers, hasTrials));
      return new Assessment(
          model.schema().label(),
          classes,
          sums.figures(),
          by < 0 ? "" : matcher.table().names().get(by),
          sums.segments(),
          rows.stability(),
          rows.notes(),
          rival == null ? null : rival.comparedWith(numbers, rows, sums),
          Provenance.of(source, options, subject.id()));
    }
  }

  public JsonNode toJson() {
    ObjectNode document = Json.document().set("classes", Json.tree(classes));
    document.set("notices", Json.tree(notes.all()));
    document.set("warningRecords", Json.tree(Notes.asRecords(notes.warnings())));
    document.set("provenance", Json.tree(provenance));
    if (comparison != null) {
      document.set("comparison", Json.tree(comparison));
    }
    document.setAll((ObjectNode) Json.tree(figures));
    document.put("by", by.isEmpty() ? null : by).set("segments", Json.tree(segments));
    return document.set("stability", Json.tree(stability));
  }
}
