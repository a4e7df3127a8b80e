package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.ConstantColumns;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.FeatureEncoder;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.screen.Drift;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Finds a trained model's columns in a table to be scored, and checks what they hold. */
public final class SchemaMatcher {
  private final Table table;
  private final Schema schema;
  private final CellFormat cells;

  /** The keys that no row has, of a source that leaves nulls out. */
  private final List<String> absent;

  private final Map<String, Integer> positions = new HashMap<>();

  public SchemaMatcher(Table table, Schema schema, CellFormat cells) {
    this.schema = schema;
    this.cells = cells;
    absent =
        schema.features().stream()
            .flatMap(feature -> feature.columns().stream())
            .filter(name -> table.traits().omitsNulls() && table.find(name).isEmpty())
            .toList();
    boolean fills =
        absent.size()
            < schema.features().stream().mapToInt(feature -> feature.columns().size()).sum();
    this.table = fills ? ConstantColumns.addAbsent(table, absent) : table;
    this.table.names().forEach(name -> positions.put(name, positions.size()));
  }

  /** With the columns that were absent. */
  public Table table() {
    return table;
  }

  /** The training file's label column, unless another is named. */
  public int label(@Nullable String named) {
    int label = named == null ? locate(schema.label()) : table.column("--label", named);
    if (label == Roles.NONE) {
      throw new UsageException(
          "The input has no label column %s. Name it with --label. %s"
              .formatted(Text.quote(schema.label()), table.describeColumns()));
    }
    table.requireScalar(label);
    return label;
  }

  /** A file with no header must have the training file's columns, with or without the label. */
  private int locate(String name) {
    if (table.heading().present() || positions.getOrDefault(name, 0) >= table.ownNames().size()) {
      return positions.computeIfAbsent(name, unused -> table.find(name).orElse(Roles.NONE));
    }
    List<String> expected = new ArrayList<>(schema.columns());
    expected.removeAll(table.names().subList(table.ownNames().size(), table.names().size()));
    if (table.ownNames().size() == expected.size() - 1) {
      expected.remove(schema.label());
    }
    if (table.ownNames().size() != expected.size()) {
      throw new UsageException(
          "The input has no header and %s, but the training file had %s. Add a header with the names %s."
              .formatted(
                  Text.count(table.ownNames().size(), "column"),
                  expected.size(),
                  Text.list(expected)));
    }
    return expected.indexOf(name);
  }

  /** Reads the features' columns and these others, and keeps the batches at this level. */
  public Scan scan(
      List<ColumnSpec> others,
      int label,
      Function<@Nullable TableProfile, Weights> weights,
      StorageLevel storage) {
    List<String> lacking =
        schema.features().stream()
            .flatMap(feature -> feature.columns().stream())
            .filter(name -> locate(name) == Roles.NONE)
            .toList();
    if (!lacking.isEmpty()) {
      throw new UsageException(
          "The model needs columns that the input lacks: %s. The input (%s) has %s."
              .formatted(Text.list(lacking), table.layout(), Text.list(table.names())));
    }
    List<ColumnSpec> specs = new ArrayList<>();
    for (Feature feature : schema.features()) {
      for (String name : feature.columns()) {
        int column = locate(name);
        if (!(feature instanceof Feature.Vectorial)) {
          table.requireScalar(column);
        } else if (!Table.isVector(table.types().get(column))) {
          throw new UsageException(
              "The model needs a vector in " + Text.quote(feature.name()) + ".");
        }
        if (column == label) {
          throw new UsageException(
              "The label "
                  + Text.quote(table.names().get(label))
                  + " is one of the model's features.");
        }
        specs.add(ColumnSpec.of(column, feature, name, schema.baselines().get(name)));
      }
    }
    specs.addAll(others);
    MissingValues missing =
        new MissingValues(
            Stream.concat(schema.missing().stream(), cells.missing().stream()).toList());
    return Scan.of(
        table,
        new Scan.Plan(specs, label, weights, missing, Holdout.NONE, storage, profile -> List.of()));
  }

  private List<Integer> columnsOf(Feature feature) {
    return feature.columns().stream().map(this::locate).toList();
  }

  public FeatureEncoder encoder(Scan scan, Notes notes) {
    TableProfile profile = scan.profile();
    if (!table.heading().present()) {
      notes.notice(
          "The input has no header, so its columns are taken in the training file's order.");
    }
    if (!absent.isEmpty()) {
      notes.warn(
          "No row has the key %s, so it is scored as missing. Check its spelling.",
          Text.list(absent));
    }
    NumberRules numbers = NumberRules.of(table, cells, profile);
    List<FeatureEncoder.Placed> sources = new ArrayList<>();
    for (Feature feature : schema.features()) {
      List<Integer> columns = columnsOf(feature);
      Feature here = feature;
      if (feature instanceof Feature.Numeric trained) {
        ColumnProfile column = profile.column(columns.get(0));
        Feature.Numeric number =
            new Feature.Numeric(
                trained.name(),
                trained.fill(),
                numbers.check(trained.name(), column, trained.decimal()));
        NumberRules.describe(number, column, notes);
        here = number;
      } else if (feature instanceof Feature.Categorical trained) {
        describe(trained, profile.column(columns.get(0)), notes);
      } else if (feature instanceof Feature.Vectorial trained) {
        VectorRules.check(
            trained, profile.vector(columns.get(0)), table.kind(), profile.log(), notes);
        // Only LIBSVM text may count from 1.
        here =
            table.kind() == Table.Kind.LIBSVM
                ? trained
                : new Feature.Vectorial(trained.name(), trained.size(), 0);
      }
      sources.add(new FeatureEncoder.Placed(here, columns));
      Drift.of(sources.get(sources.size() - 1), profile, schema.baselines())
          .forEach(notes.warnings()::add);
    }
    return new FeatureEncoder(sources, scan.uses().missing());
  }

  /** Those named, or else the training file's trials if the input has them. */
  public WeightRules weights(int label, @Nullable String weight, @Nullable String trials) {
    int counts =
        trials != null
            ? table.column("--trials", trials)
            : schema.trials() != null ? locate(schema.trials()) : Roles.NONE;
    int weights = weight == null ? Roles.NONE : table.column("--weight", weight);
    if (counts != Roles.NONE
        && (schema.classes().size() != 2 || counts == weights || counts == label)) {
      throw new UsageException(
          "--trials needs a model of two classes, and a column that is neither the label nor the weight.");
    }
    return new WeightRules(table, cells, label, weights, counts);
  }

  private static void describe(Feature.Categorical feature, ColumnProfile column, Notes notes) {
    String name = Text.quote(feature.name());
    if (column.unseen.count() > 0) {
      notes.notice(
          "%s: %s with a category that training %s, such as %s, scored as %s.",
          name,
          Text.count(column.unseen.count(), "row"),
          feature.pooled() ? "saw rarely or never" : "did not see",
          Text.quote(column.unseen.text()),
          Text.quote(feature.levelOfUnseen()));
    }
    if (column.missing.count() > 0) {
      notes.notice(
          "%s: scored %s as %s.",
          name,
          Text.count(column.missing.count(), "missing value"),
          Text.quote(feature.levelOfMissing()));
    }
  }
}
