package io.apbm.table.internal.score;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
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
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.rules.WeightRules;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** A user's input, matched to the columns of a trained model. */
public final class ScoringData {
  private final Table table;
  private final Schema schema;
  private final SchemaMatcher matcher;

  /**
   * Rows to predict. They have been checked in one read, and the batches are a second, so that a
   * fault ends the command before anything is written. They come with or without their whole rows.
   */
  public record Unlabelled(
      Table table,
      Function<Boolean, JavaRDD<Batch>> batches,
      RowEncoder encoder,
      long rows,
      Notes notes) {}

  /** Rows to judge the model by, as packed blocks. Close it to release them. */
  public record Labelled(Scan scan, JavaRDD<Object[]> blocks, long rows, Notes notes)
      implements AutoCloseable {
    @Override
    public void close() {
      scan.close();
    }
  }

  private ScoringData(TableSource source, Schema schema, CellFormat cells, boolean keepsEveryRow)
      throws IOException {
    Opening opening =
        new Opening(schema.columns(), cells, keepsEveryRow, schema.foldersKeepSpelling());
    this.schema = schema;
    matcher = new SchemaMatcher(source.open(opening), schema, cells);
    table = matcher.table();
  }

  public static Unlabelled toPredict(TableSource source, Schema schema, TableOptions options)
      throws IOException {
    return new ScoringData(source, schema, options.cellFormat(), true)
        .unlabelled(source.mayBeEmpty());
  }

  public static Labelled toEvaluate(TableSource source, Schema schema, TableOptions options)
      throws IOException {
    return new ScoringData(source, schema, options.cellFormat(), false).labelled(options);
  }

  private Unlabelled unlabelled(boolean mayBeEmpty) {
    try (Scan scan =
        matcher.scan(List.of(), RowUses.NO_LABEL, profile -> Weights.NONE, StorageLevel.NONE())) {
      if (!mayBeEmpty) {
        scan.profile().requireRows(table, RowUses.NO_LABEL);
      }
      Notes notes = new Notes(scan.profile().notices(table));
      RowEncoder encoder = matcher.encoder(scan, notes);
      Function<Boolean, JavaRDD<Batch>> ordered =
          whole -> {
            JavaRDD<Batch> batches =
                table.reader().apply(whole ? scan.request().withWholeRows() : scan.request());
            // Spark reads the largest files first.
            return table.kind() == Table.Kind.TYPED
                ? FileOrder.restore(batches, scan.profile().log())
                : batches;
          };
      return new Unlabelled(table, ordered, encoder, scan.profile().rows(), notes);
    }
  }

  private Labelled labelled(TableOptions options) {
    int label = matcher.label(options);
    WeightRules weights = matcher.weights(label, options);
    Map<String, Integer> classOf = spellingsOfClasses(options.texts(TableOption.MAP_LABEL));
    Levels classes = new Levels(List.copyOf(classOf.keySet()), false);
    List<ColumnSpec> specs = new ArrayList<>(weights.specs(matcher.missing()));
    specs.add(
        weights.hasTrials()
            ? ColumnSpec.checking(label, matcher.missing(), true)
            : ColumnSpec.of(label, matcher.missing().besides(schema.classes()), classes));
    Scan scan = matcher.scan(specs, label, weights::settle, StorageLevel.MEMORY_AND_DISK());
    try {
      Notes notes = new Notes(scan.profile().notices(table));
      long rows =
          scan.profile().rows()
              - dropUnknown(
                  scan.profile(), label, options.isOn(TableOption.DROP_UNKNOWN_LABELS), notes);
      Labels labels =
          new Labels(
              scan.uses(),
              classes,
              classOf.values().stream().mapToInt(Integer::intValue).toArray());
      JavaRDD<Object[]> blocks =
          new ExampleEncoder(matcher.encoder(scan, notes), labels, -1)
              .blocks(scan.packed(), RowUses.Use.TRAINING, ReadOptions.PLAIN);
      return new Labelled(scan, blocks, rows, notes);
    } catch (RuntimeException refused) {
      scan.close();
      throw refused;
    }
  }

  /** The class of each of the model's labels and of the user's, which are given in pairs. */
  private Map<String, Integer> spellingsOfClasses(List<String> pairs) {
    Map<String, Integer> classOf = new LinkedHashMap<>();
    schema.classes().forEach(name -> classOf.put(name, classOf.size()));
    Levels own = new Levels(schema.classes(), false);
    for (int at = 0; at < pairs.size(); at += 2) {
      int index = own.indexOf(Cells.text(pairs.get(at + 1)), false);
      if (index == Levels.UNKNOWN) {
        throw UsageException.of(
            "--map-label: '{}' is none of the model's classes: '{}'.",
            pairs.get(at + 1),
            schema.classes());
      }
      String value = Cells.text(pairs.get(at));
      int alike = own.indexOf(value, false);
      classOf.put(alike == Levels.UNKNOWN ? value : schema.classes().get(alike), index);
    }
    return classOf;
  }

  /** Gives the number of rows whose label is none of the classes. */
  private long dropUnknown(TableProfile profile, int label, boolean allowed, Notes notes) {
    Occurrences unknown = profile.column(label).unseen;

    if (unknown.count() > 0 && (!allowed || unknown.count() == profile.rows())) {
      throw UsageException.of(
          "{}: the label '{}' is none of the model's classes: '{}'. If it is one of them, add --map-label '{}' CLASS"
              + (unknown.count() == profile.rows()
                  ? "."
                  : "; or leave such rows out with --drop-unknown-labels."),
          unknown.place(profile.log()),
          unknown.text(),
          schema.classes(),
          unknown.text());
    }
    if (unknown.count() > 0) {
      notes.notice(
          "Dropped {} with a label that is none of the model's classes, such as '{}'.",
          unknown.rows(),
          unknown.text());
    }
    return unknown.count();
  }
}
