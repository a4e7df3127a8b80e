package io.apbm.table.internal.rules;

import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.screen.Screening;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.EnumUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.storage.StorageLevel;

/** Reads a training table, and settles what each column is. */
public final class SchemaFinder {
  /** The scan is still open. */
  public record Findings(
      Scan scan,
      Schema schema,
      ExampleEncoder encoder,
      TermRules terms,
      List<ColumnReading> columns,
      Notes notes) {}

  private final Table table;
  private final CellFormat cells;
  private final TableOptions options;
  private final Roles roles;
  private final MissingValues missing;
  private final WeightRules weights;

  public SchemaFinder(Table table, TableOptions options) {
    this.table = table;
    cells = options.cellFormat();
    missing = MissingValues.of(cells.missing());
    this.options = options;
    roles = Roles.of(table, options);
    weights = new WeightRules(table, cells, roles.label(), roles.weight(), roles.trials());
    TermRules.checkNames(table, options);
  }

  public Findings find(Holdout holdout, List<Kind> kinds) {
    List<ColumnSpec> specs = specs();
    Scan scan =
        Scan.of(
            table,
            new Scan.Plan(
                specs,
                roles.label(),
                weights::settle,
                holdout,
                StorageLevel.MEMORY_AND_DISK(),
                profile -> needingSpellings(specs, profile)));
    try {
      return findings(scan, kinds);
    } catch (RuntimeException refused) {
      scan.close();
      throw refused;
    }
  }

  private List<ColumnSpec> specs() {
    List<ColumnSpec> specs = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      DataType type = table.types().get(column);
      boolean numeric = roles.numeric().contains(column);
      boolean declared = table.declares(column, Table.Declared.CATEGORIES) && !numeric;
      MissingValues own = declared ? missing.besides(null) : missing;
      if (column == roles.label() && !weights.hasTrials()) {
        table.requireScalar(column);
        specs.add(ColumnSpec.learning(column, own, true));
      } else if (roles.hashed().contains(column)
          || column == roles.fold()
          || column == roles.label()) {
        table.requireScalar(column);
        specs.add(ColumnSpec.checking(column, missing, true));
      } else if (roles.candidates().contains(column)
          && (Table.isScalar(type) || Table.isVector(type))) {
        specs.add(
            ColumnSpec.learning(
                column,
                own,
                declared
                    || roles.categorical().contains(column)
                    || (type instanceof BooleanType && !numeric)));
      }
    }
    // The first for a column serves, so a weight can also be a feature.
    specs.addAll(weights.specs(missing));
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

  private Findings findings(Scan scan, List<Kind> kinds) {
    TableProfile profile = scan.profile();
    if (scan.uses().holdout().share() > 0 && profile.heldOut() == 0) {
      throw UsageException.of(
          "None of the {} was held out. Raise --holdout.", Text.count(profile.rows(), "row"));
    }
    Notes notes = new Notes(profile.notices(table));
    List<String> classes = classes(profile, notes);
    List<ColumnReading> readings = new ArrayList<>();
    List<Readings.Placed> inputs = inputs(profile, classes, readings, notes);
    if (roles.fold() != Roles.NONE && profile.heldOut() > 0) {
      notes.notice(
          "--holdout draws single rows, so its figures do not keep the groups of '{}' apart as the folds do.",
          nameOf(roles.fold()));
    }
    Labels labels =
        new Labels(
            scan.uses(), new Levels(classes, false), IntStream.range(0, classes.size()).toArray());
    Screening screening = Screening.of(scan, labels, inputs, minCount());
    for (String name : screening.leaks()) {
      notes.warn(
          "'{}' gives the label away almost alone. If it is known only after the outcome, the model will fail on new rows: leave it out with --exclude.",
          name);
    }
    List<Effect> effects =
        Kind.effects(
            kinds,
            new Kind.Offer(
                inputs.stream().map(Readings.Placed::input).toList(),
                screening.baselines(),
                nameOf(roles.offset()),
                options.number(TableOption.HASH_SIZE).intValue()));
    Schema schema =
        new Schema(
            table.names(),
            nameOf(roles.label()),
            classes,
            effects,
            cells.missing(),
            weights.hasTrials() ? nameOf(roles.trials()) : null,
            table.traits().fieldPaths(),
            true,
            screening.baselines(),
            types(inputs));
    NumberRules.describe(schema, inputs, profile, notes);
    ExampleEncoder encoder =
        new ExampleEncoder(
            new RowEncoder(effects, new Readings(inputs, missing)), labels, roles.fold());
    return new Findings(
        scan, schema, encoder, new TermRules(table, schema, options), readings, notes);
  }

  private String nameOf(int column) {
    return column == Roles.NONE ? "" : table.names().get(column);
  }

  private int minCount() {
    return options.number(TableOption.MIN_COUNT).intValue();
  }

  /** How each feature is read, with the hashed ones last. It adds a reading for every column. */
  private List<Readings.Placed> inputs(
      TableProfile profile, List<String> classes, List<ColumnReading> readings, Notes notes) {
    FeatureRules rules =
        new FeatureRules(
            table,
            profile,
            roles,
            NumberRules.of(table, cells, profile),
            new CategoryRules(minCount(), notes),
            notes);
    List<Readings.Placed> inputs = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      FeatureRules.Decision decision =
          roles.candidates().contains(column)
              ? rules.judge(column)
              : new FeatureRules.Decision(null, otherReading(column, profile, classes));
      readings.add(
          column == roles.offset()
              ? offsetReading(decision.reading(), profile)
              : decision.reading());
      if (decision.input() != null) {
        inputs.add(new Readings.Placed(decision.input(), column));
      }
    }
    List<String> codes =
        inputs.stream()
            .filter(
                placed ->
                    placed.input() instanceof Input.Numbers
                        && rules.looksLikeCodes(placed.column()))
            .map(placed -> placed.input().name())
            .toList();
    if (!codes.isEmpty()) {
      notes.notice(
          "Read the whole numbers of '{}' as amounts. If they are codes, use --categorical.",
          codes);
    }
    for (int column : new TreeSet<>(roles.hashed())) {
      inputs.add(
          new Readings.Placed(
              new Input.Words(nameOf(column), profile.column(column).words.count() > 0, false),
              column));
    }
    if (inputs.isEmpty()) {
      throw UsageException.of(
          "No column is left to learn from (read as {})." + " {}".repeat(notes.notices().size()),
          Stream.concat(Stream.of(table.layout()), notes.notices().stream()).toArray());
    }
    return inputs;
  }

  private Map<String, Schema.Type> types(List<Readings.Placed> inputs) {
    Map<String, Schema.Type> types = new TreeMap<>();
    for (Readings.Placed placed : inputs) {
      DataType type = table.types().get(placed.column());
      if (type instanceof DayTimeIntervalType
          || (type instanceof ArrayType && table.kind() == Table.Kind.FRAME)) {
        types.put(
            placed.input().name(),
            type instanceof ArrayType ? Schema.Type.ARRAY : Schema.Type.DURATION);
      }
    }
    DataType label = table.types().get(roles.label());
    Schema.Type ofLabel =
        label instanceof StringType
            ? Schema.Type.TEXT
            : EnumUtils.getEnumIgnoreCase(Schema.Type.class, label.typeName());
    if (ofLabel != null && table.kind().isTyped() && !weights.hasTrials()) {
      types.put(nameOf(roles.label()), ofLabel);
    }
    return types;
  }

  private List<String> classes(TableProfile profile, Notes notes) {
    if (roles.trials() != Roles.NONE) {
      if (options.has(TableOption.POSITIVE_LABEL)) {
        throw UsageException.of(
            "--positive-label does not go with --trials, where the label is the share of successes.");
      }
      return LabelRules.ofShares(nameOf(roles.label()), profile.column(roles.label()));
    }
    LabelRules rules =
        new LabelRules(nameOf(roles.label()), profile.column(roles.label()), profile.log(), notes);
    List<String> classes =
        rules.classes(
            options.has(TableOption.POSITIVE_LABEL)
                ? options.text(TableOption.POSITIVE_LABEL)
                : null,
            roles.categorical().contains(roles.label()),
            table.declares(roles.label(), Table.Declared.CATEGORIES));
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
      return new ColumnReading(name, "label", 0, "classes '{}'", classes);
    }
    if (roles.hashed().contains(column)) {
      String detail =
          "hashed into " + Text.count(options.number(TableOption.HASH_SIZE).intValue(), "term");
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
