package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.rules.WeightRules;
import io.apbm.table.internal.screen.Stability;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * A labelled table, read and checked for a model that was not trained on it. Close it to release
 * the cached rows.
 *
 * @param rows those that have one of the model's classes
 */
public record LabelledRows(
    Scan scan, ExampleEncoder encoder, long rows, List<Stability> stability, Notes notes)
    implements AutoCloseable {
  /**
   * The table is the matcher's, perhaps with more columns, of which the others are read too.
   *
   * @param isEvaluation whether the user can map or drop unknown labels; otherwise they are dropped
   *     with a warning
   */
  public static LabelledRows of(
      Schema schema,
      SchemaMatcher matcher,
      Table table,
      List<ColumnSpec> others,
      TableOptions options,
      boolean isEvaluation) {
    List<String> classes = schema.classes();
    int label = matcher.label(options);
    WeightRules weights = matcher.weights(label, options);
    Map<String, Integer> classOf = spellings(classes, options.texts(TableOption.MAP_LABEL));
    Levels known = new Levels(List.copyOf(classOf.keySet()), false);
    List<ColumnSpec> specs = new ArrayList<>(weights.specs(matcher.missing()));
    specs.add(
        weights.hasTrials()
            ? ColumnSpec.checking(label, matcher.missing(), true)
            : ColumnSpec.of(label, matcher.missing().besides(classes), known));
    specs.addAll(others);
    Scan scan =
        Scan.of(table, matcher.plan(specs, label, weights::settle, StorageLevel.MEMORY_AND_DISK()));
    try {
      TableProfile profile = scan.profile();
      Notes notes = new Notes(profile.notices(table));
      Occurrences unknown = profile.column(label).unseen;
      long rows = profile.rows() - unknown.count();
      if (unknown.count() > 0) {
        String cure =
            !isEvaluation
                ? ""
                : " If it is one of them, add --map-label '{}' CLASS"
                    + (rows == 0 ? "." : "; or leave such rows out with --drop-unknown-labels.");
        refuseIf(
            rows == 0 || (isEvaluation && !options.isOn(TableOption.DROP_UNKNOWN_LABELS)),
            "{}: the label '{}' is none of the model's classes: '{}'." + cure,
            unknown.place(profile.log()),
            unknown.text(),
            classes,
            unknown.text());
        (isEvaluation ? notes.notices() : notes.warnings())
            .add(
                Message.warning(
                    Concern.Kind.MISSING_CLASS.in(schema.label()),
                    "Dropped {} with a label that is none of the model's classes, such as '{}'.",
                    unknown.rows(),
                    unknown.text()));
      }
      Labels labels =
          new Labels(
              scan.uses(), known, classOf.values().stream().mapToInt(Integer::intValue).toArray());
      SchemaMatcher.Match match = matcher.match(scan, notes);
      return new LabelledRows(
          scan, new ExampleEncoder(match.encoder(), labels, -1), rows, match.stability(), notes);
    } catch (RuntimeException refused) {
      scan.close();
      throw refused;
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

  /** In packed blocks, as the terms of these effects of the same columns. */
  public JavaRDD<Object[]> blocks(List<Effect> effects) {
    var terms = new RowEncoder(effects, encoder.features().readings());
    return new ExampleEncoder(terms, encoder.labels(), -1)
        .blocks(scan.packed(), RowUses.Use.TRAINING, ReadOptions.PLAIN);
  }

  @Override
  public void close() {
    scan.close();
  }
}
