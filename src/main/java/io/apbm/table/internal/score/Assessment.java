package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Kind;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.rules.WeightRules;
import io.apbm.table.internal.screen.Stability;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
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
      return Provenance.ModelId.of(model.classifier(), path);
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
    WeightRules weights = matcher.weights(label, options);
    Map<String, Integer> classOf = spellings(classes, options.texts(TableOption.MAP_LABEL));
    Levels known = new Levels(List.copyOf(classOf.keySet()), false);
    List<ColumnSpec> specs = new ArrayList<>(weights.specs(matcher.missing()));
    specs.add(
        weights.hasTrials()
            ? ColumnSpec.checking(label, matcher.missing(), true)
            : ColumnSpec.of(label, matcher.missing().besides(classes), known));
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
    try (Scan scan =
        Scan.of(
            rival == null ? matcher.table() : rival.table(),
            matcher.plan(specs, label, weights::settle, StorageLevel.MEMORY_AND_DISK()))) {
      TableProfile profile = scan.profile();
      Notes notes = new Notes(profile.notices(matcher.table()));
      Occurrences unknown = profile.column(label).unseen;
      long rows = profile.rows() - unknown.count();
      if (unknown.count() > 0) {
        refuseIf(
            rows == 0 || !options.isOn(TableOption.DROP_UNKNOWN_LABELS),
            "{}: the label '{}' is none of the model's classes: '{}'. If it is one of them, add --map-label '{}' CLASS"
                + (rows == 0 ? "." : "; or leave such rows out with --drop-unknown-labels."),
            unknown.place(profile.log()),
            unknown.text(),
            classes,
            unknown.text());
        notes.notice(
            "Dropped {} with a label that is none of the model's classes, such as '{}'.",
            unknown.rows(),
            unknown.text());
      }
      int[] places = classOf.values().stream().mapToInt(Integer::intValue).toArray();
      Labels labels = new Labels(scan.uses(), known, places);
      SchemaMatcher.Match match = matcher.match(scan, notes);
      var encoder = new ExampleEncoder(match.encoder(), labels, -1);
      JavaRDD<Example> examples = encoder.examples(scan.packed(), by);
      Classifier numbers = model.classifier();
      boolean hasTrials = labels.hasTrials();
      SegmentTally sums = Tally.of(examples, () -> new SegmentTally(numbers, hasTrials));
      return new Assessment(
          model.schema().label(),
          classes,
          sums.figures(),
          by < 0 ? "" : matcher.table().names().get(by),
          sums.segments(),
          match.stability(),
          notes,
          rival == null ? null : rival.comparedWith(numbers, scan, encoder, sums),
          Provenance.of(source, options, subject.id()));
    }
  }

  /** The class of each of the model's labels and of the user's, which are given in pairs. */
  private static Map<String, Integer> spellings(List<String> classes, List<String> pairs) {
    Map<String, Integer> classOf = new LinkedHashMap<>();
    classes.forEach(name -> classOf.put(name, classOf.size()));
    for (int at = 0; at < pairs.size(); at += 2) {
      int index = Levels.classOf(pairs.get(at + 1), classes);
      String unknown = "--map-label: '{}' is none of the model's classes: '{}'.";
      refuseIf(index == Levels.UNKNOWN, unknown, pairs.get(at + 1), classes);
      int alike = Levels.classOf(pairs.get(at), classes);
      classOf.put(alike == Levels.UNKNOWN ? Cells.text(pairs.get(at)) : classes.get(alike), index);
    }
    return classOf;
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
