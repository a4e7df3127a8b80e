package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.FeatureEncoder;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Levels;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.screen.Screening;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.storage.StorageLevel;

/** Reads a training table, and settles what each column is. */
public final class SchemaFinder {
  /** The scan is still open. */
  public record Findings(
      Scan scan,
      Schema schema,
      ExampleEncoder encoder,
      TermSettings terms,
      List<ColumnReading> columns,
      Notes notes) {}

  private final Table table;
  private final CellFormat cells;
  private final ColumnOptions options;
  private final Roles roles;
  private final WeightRules weights;

  public SchemaFinder(Table table, ColumnOptions options) {
    this.table = table;
    cells = options.given().cellFormat();
    this.options = options;
    roles = Roles.of(table, options);
    weights = new WeightRules(table, cells, roles.label(), roles.weight(), roles.trials());
    TermRules.checkNames(table, options);
  }

  public Findings find(Holdout holdout) {
    List<ColumnSpec> specs = specs();
    Scan scan =
        Scan.of(
            table,
            new Scan.Plan(
                specs,
                roles.label(),
                weights::settle,
                new MissingValues(cells.missing()),
                holdout,
                StorageLevel.MEMORY_AND_DISK(),
                profile -> needingSpellings(specs, profile)));
    try {
      return findings(scan);
    } catch (RuntimeException refused) {
      scan.close();
      throw refused;
    }
  }

  private List<ColumnSpec> specs() {
    List<ColumnSpec> specs = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      DataType type = table.types().get(column);
      if (column == roles.label()) {
        table.requireScalar(column);
        specs.add(
            roles.trials() == Roles.NONE
                ? ColumnSpec.learning(column, true)
                : ColumnSpec.checking(column, true));
      } else if (roles.hashed().contains(column) || column == roles.fold()) {
        table.requireScalar(column);
        specs.add(ColumnSpec.checking(column, true));
      } else if (roles.candidates().contains(column)
          && (Table.isScalar(type) || Table.isVector(type))) {
        boolean declared = table.traits().categories().contains(table.names().get(column));
        specs.add(ColumnSpec.learning(column, declared || roles.categorical().contains(column)));
      }
    }
    // The first for a column serves, so a weight can also be a feature.
    specs.addAll(weights.specs());
    return specs;
  }

  private List<Integer> needingSpellings(List<ColumnSpec> specs, TableProfile profile) {
    return specs.stream()
        .filter(ColumnSpec::countsValues)
        .map(ColumnSpec::column)
        .filter(
            column ->
                Table.isScalar(table.types().get(column)) && !roles.numeric().contains(column))
        .filter(column -> FeatureRules.needsSpellings(profile.column(column)))
        .toList();
  }

  private Findings findings(Scan scan) {
    TableProfile profile = scan.profile();
    if (scan.uses().holdout().share() > 0 && profile.heldOut() == 0) {
      throw new UsageException(
          "None of the " + Text.count(profile.rows(), "row") + " was held out. Raise --holdout.");
    }
    Notes notes = new Notes(profile.notices(table));
    String label = table.names().get(roles.label());
    List<String> classes = classes(profile, notes);

    NumberRules numbers = NumberRules.of(table, cells, profile);
    FeatureRules rules =
        new FeatureRules(
            table, profile, roles, numbers, new CategoryRules(options.minCount(), notes), notes);
    List<FeatureEncoder.Placed> sources = new ArrayList<>();
    List<ColumnReading> readings = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      if (roles.candidates().contains(column)) {
        FeatureRules.Decision decision = rules.judge(column);
        readings.add(
            column == roles.offset()
                ? offsetReading(decision.reading(), profile)
                : decision.reading());
        if (decision.feature() != null) {
          // A row that is scored without an offset has none.
          Feature feature =
              column == roles.offset() && decision.feature() instanceof Feature.Numeric number
                  ? new Feature.Numeric(number.name(), 0, number.decimal())
                  : decision.feature();
          sources.add(new FeatureEncoder.Placed(feature, List.of(column)));
        }
      } else {
        readings.add(otherReading(column, profile, classes));
      }
    }
    if (!roles.hashed().isEmpty()) {
      List<Integer> columns = roles.hashed().stream().sorted().toList();
      Set<String> withWords =
          columns.stream()
              .filter(column -> profile.column(column).words.count() > 0)
              .map(table.names()::get)
              .collect(Collectors.toCollection(TreeSet::new));
      Feature hashed =
          new Feature.Hashed(
              columns.stream().map(table.names()::get).toList(), options.hashSize(), withWords);
      sources.add(new FeatureEncoder.Placed(hashed, columns));
    }
    if (sources.isEmpty()) {
      throw new UsageException(
          ("No column is left to learn from (read as "
                  + table.layout()
                  + "). "
                  + String.join(" ", notes.notices()))
              .strip());
    }
    List<Feature> features = sources.stream().map(FeatureEncoder.Placed::feature).toList();
    ExampleEncoder encoder =
        new ExampleEncoder(
            new FeatureEncoder(sources, scan.uses().missing()),
            scan.uses(),
            new Levels(classes, false),
            IntStream.range(0, classes.size()).toArray(),
            roles.fold());
    if (roles.fold() != Roles.NONE && profile.heldOut() > 0) {
      notes.notice(
          "--holdout draws single rows, so its figures do not keep the groups of %s apart as the folds do.",
          Text.quote(table.names().get(roles.fold())));
    }
    Screening screening = Screening.of(scan, encoder, options.minCount());
    screening
        .leaks()
        .forEach(
            name ->
                notes.warn(
                    "%s gives the label away almost alone. If it is known only after the outcome, the model will fail on new rows: leave it out with --exclude.",
                    Text.quote(name)));
    Schema schema =
        new Schema(
            table.names(),
            label,
            classes,
            features,
            cells.missing(),
            roles.trials() == Roles.NONE ? null : table.names().get(roles.trials()),
            table.traits().fieldPaths(),
            true,
            screening.baselines(),
            table.kind() == Table.Kind.TYPED
                && table.types().get(roles.label()) instanceof StringType);
    return new Findings(
        scan, schema, encoder, new TermRules(table, schema).settings(options), readings, notes);
  }

  private List<String> classes(TableProfile profile, Notes notes) {
    if (roles.trials() != Roles.NONE) {
      if (options.given().has(TableOption.POSITIVE_LABEL)) {
        throw new UsageException(
            "--positive-label does not go with --trials, where the label is the share of successes.");
      }
      return LabelRules.ofShares(table.names().get(roles.label()), profile.column(roles.label()));
    }
    LabelRules rules =
        new LabelRules(
            table.names().get(roles.label()), profile.column(roles.label()), profile.log(), notes);
    List<String> classes =
        rules.classes(
            options.given().text(TableOption.POSITIVE_LABEL),
            roles.categorical().contains(roles.label()));
    rules.warnOfWeightless(profile.weightlessLabels(), classes);
    return classes;
  }

  /** The mean that fills other columns would be a guess at something that must be known. */
  private ColumnReading offsetReading(ColumnReading asNumber, TableProfile profile) {
    ColumnProfile column = profile.column(roles.offset());
    for (Occurrences gap : List.of(column.missing, column.placeholders)) {
      if (gap.count() > 0) {
        throw new UsageException(
            gap.place(profile.log())
                + ": the offset is missing. Give every row one, or 0 for none.");
      }
    }
    return new ColumnReading(asNumber.name(), "offset", 0, asNumber.detail());
  }

  private ColumnReading otherReading(int column, TableProfile profile, List<String> classes) {
    String name = table.names().get(column);
    if (column == roles.label()) {
      return new ColumnReading(name, "label", 0, "classes " + Text.list(classes));
    }
    if (roles.hashed().contains(column)) {
      String detail = "hashed into " + Text.count(options.hashSize(), "term");
      return new ColumnReading(name, "category", profile.column(column).missing.count(), detail);
    }
    if (column == roles.fold()) {
      return new ColumnReading(
          name,
          "fold",
          profile.column(column).missing.count(),
          "rows that agree here share a fold");
    }
    if (column == roles.trials()) {
      return new ColumnReading(name, "trials", 0, "the number of trials in each row");
    }
    if (Roles.isStruct(table, column)) {
      return new ColumnReading(name, "unused", 0, "its fields are columns of their own");
    }
    return column == roles.weight()
        ? new ColumnReading(name, "weight", 0, "the weight of each row")
        : new ColumnReading(name, "unused", 0, "not among the features");
  }
}
