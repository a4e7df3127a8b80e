package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.BadCells;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Counter;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.screen.Screening;
import java.time.DateTimeException;
import java.time.ZoneId;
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
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Reads a training table, and settles what each column is. */
public final class SchemaFinder {
  /**
   * The scan is still open. The plan is null unless the options ask for curves or pairs, and the
   * column of clusters is -1 for none.
   */
  public record Findings(
      Scan scan,
      ExampleEncoder encoder,
      TermRules terms,
      TableFacts facts,
      @Nullable EffectPlan plan,
      int clusters) {
    /** For a model that has these effects of the same columns. */
    public Findings with(List<Effect> effects) {
      Schema schema = facts.schema().with(effects);
      var others =
          new TableFacts(
              facts.name(),
              facts.layout(),
              schema,
              facts.trainingRows(),
              facts.heldOutRows(),
              facts.columns(),
              facts.notes());
      return new Findings(
          scan,
          new ExampleEncoder(
              new RowEncoder(effects, encoder.features().readings()),
              encoder.labels(),
              encoder.groupColumn()),
          terms,
          others,
          plan,
          clusters);
    }
  }

  private final Table table;
  private final CellFormat cells;
  private final TableOptions options;
  private final Roles roles;
  private final MissingValues missing;
  private final WeightRules weights;

  private final EffectOptions asked;
  private final References references;
  private final @Nullable String zone;

  /** Times are read in this zone, unless the options name one. */
  public SchemaFinder(
      Table table, TableOptions options, String usualZone, Map<String, String> earlierReferences) {
    this.table = table;
    cells = options.cellFormat();
    missing = MissingValues.of(cells.missing());
    this.options = options;
    roles = Roles.of(table, options);
    weights = new WeightRules(table, cells, roles.label(), roles.weight(), roles.trials());
    TermRules.checkNames(table, options);
    asked = new EffectOptions(table, options);
    references = new References(table, options, earlierReferences);
    zone =
        options.asksForEffects()
            ? checked(
                options.has(TableOption.TIME_ZONE)
                    ? options.text(TableOption.TIME_ZONE)
                    : usualZone)
            : null;
  }

  private static String checked(String zone) {
    try {
      return ZoneId.of(zone.strip(), ZoneId.SHORT_IDS).getId();
    } catch (DateTimeException unknown) {
      throw UsageException.of(
          "--time-zone takes a zone such as UTC or Europe/Paris, not '{}'.", zone);
    }
  }

  /** The reports will call the source by this name. */
  public Findings find(String source, Holdout holdout, List<Kind> kinds) {
    StorageLevel kept = StorageLevel.MEMORY_AND_DISK();
    var plan =
        new Scan.Plan(
            specs(),
            roles.label(),
            weights::settle,
            holdout,
            kept,
            this::respells,
            Counter.NONE,
            BadCells.NONE);
    Scan scan = Scan.of(table, plan);
    try {
      return findings(source, scan, kinds);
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
          && (Table.isScalar(type)
              || Table.isVector(type)
              || (zone != null && Table.isTime(type)))) {
        boolean isTruth = type instanceof BooleanType && !numeric;
        boolean spelt = declared || isTruth || roles.categorical().contains(column);
        ColumnSpec spec = ColumnSpec.learning(column, own, spelt);
        specs.add(zone == null ? spec : spec.withTimes());
      }
    }
    // The first for a column serves, so a weight can also be a feature.
    specs.addAll(weights.specs(missing));
    if (roles.cluster() != Roles.NONE) {
      specs.add(ColumnSpec.ofGroups(table, roles.cluster(), missing.besides(null)));
    }
    return specs;
  }

  private boolean respells(int column, ColumnProfile profile) {
    return !roles.numeric().contains(column) && FeatureRules.needsSpellings(profile);
  }

  private Findings findings(String source, Scan scan, List<Kind> kinds) {
    TableProfile profile = scan.profile();
    refuseIf(
        scan.uses().holdout().share() > 0 && profile.heldOut() == 0,
        "None of the {} was held out. Raise --holdout.",
        Text.count(profile.rows(), "row"));
    if (roles.cluster() != Roles.NONE) {
      Occurrences gap = profile.column(roles.cluster()).missing;
      refuseIf(
          gap.count() > 0,
          "{}: the cluster '{}' is missing. Give every row one.",
          gap.place(profile.log()),
          nameOf(roles.cluster()));
    }
    Notes notes = new Notes(profile.notices(table));
    List<String> classes = classes(profile, notes);
    List<ColumnReading> readings = new ArrayList<>();
    List<Placed> inputs = inputs(profile, classes, readings, notes);
    if (roles.fold() != Roles.NONE && profile.heldOut() > 0) {
      notes.notice(
          "--holdout draws single rows, so its figures do not keep the groups of '{}' apart as the folds do.",
          nameOf(roles.fold()));
    }
    int[] places = IntStream.range(0, classes.size()).toArray();
    Labels labels = new Labels(scan.uses(), new Levels(classes, false), places);
    Screening screening = Screening.of(scan, labels, inputs, missing, minCount());
    for (String name : screening.leaks()) {
      notes.warn(
          Concern.Kind.LEAK.in(name),
          "'{}' gives the label away almost alone. If it is known only after the outcome, the model will fail on new rows: leave it out with --exclude.",
          name);
    }
    List<Input> offered = inputs.stream().map(Placed::input).toList();
    int hashSize = options.whole(TableOption.HASH_SIZE);
    var offer =
        new Kind.Offer(offered, screening.baselines(), nameOf(roles.offset()), hashSize, List.of());
    asked.check(offered, offer.offset());
    references.check(offered);
    Readings cellsOfInputs = new Readings(inputs, missing);
    AxisRules axes =
        options.asksForEffects() ? AxisRules.of(scan, cellsOfInputs, offer, asked) : null;
    offer = axes == null ? offer : offer.withGrids(axes.curves(asked));
    List<Effect> effects = Kind.effects(kinds, offer);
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
    RowEncoder terms = new RowEncoder(effects, cellsOfInputs);
    long training = profile.rows() - profile.heldOut();
    var facts =
        new TableFacts(
            source, table.layout(), schema, training, profile.heldOut(), readings, notes);
    var encoder = new ExampleEncoder(terms, labels, roles.fold());
    TermRules rules = new TermRules(table, schema, options, asked);
    return new Findings(
        scan,
        encoder,
        rules,
        facts,
        axes == null ? null : EffectPlan.of(rules, axes, offer, kinds),
        roles.cluster());
  }

  private String nameOf(int column) {
    return column == Roles.NONE ? "" : table.names().get(column);
  }

  private int minCount() {
    return options.whole(TableOption.MIN_COUNT);
  }

  /** How each feature is read, with the hashed ones last. It adds a reading for every column. */
  private List<Placed> inputs(
      TableProfile profile, List<String> classes, List<ColumnReading> readings, Notes notes) {
    NumberRules numbers = NumberRules.of(table, cells, profile);
    CategoryRules categories =
        new CategoryRules(minCount(), options.asksForEffects(), references, notes);
    FeatureRules rules = new FeatureRules(table, profile, roles, numbers, categories, zone, notes);
    List<Placed> inputs = new ArrayList<>();
    List<String> codes = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      if (!roles.candidates().contains(column)) {
        readings.add(otherReading(column, profile, classes));
        continue;
      }
      FeatureRules.Decision decision = rules.judge(column);
      ColumnReading reading = decision.reading();
      readings.add(column == roles.offset() ? offsetReading(reading, profile) : reading);
      if (decision.input() != null) {
        inputs.add(new Placed(decision.input(), column));
      }
      if (decision.input() instanceof Input.Numbers && rules.looksLikeCodes(column)) {
        codes.add(nameOf(column));
      }
    }
    if (!codes.isEmpty()) {
      notes.notice(
          "Read the whole numbers of '{}' as amounts. If they are codes, use --categorical.",
          codes);
    }
    for (int column : new TreeSet<>(roles.hashed())) {
      boolean hasWords = profile.column(column).words.count() > 0;
      inputs.add(new Placed(new Input.Words(nameOf(column), hasWords, false), column));
    }
    if (inputs.isEmpty()) {
      throw UsageException.of(
          "No column is left to learn from (read as {})." + " {}".repeat(notes.notices().size()),
          Stream.concat(Stream.of(table.layout()), notes.notices().stream()).toArray());
    }
    return inputs;
  }

  private Map<String, Schema.Type> types(List<Placed> inputs) {
    Map<String, Schema.Type> types = new TreeMap<>();
    for (Placed placed : inputs) {
      DataType type = table.types().get(placed.column());
      if (type instanceof DayTimeIntervalType) {
        types.put(placed.input().name(), Schema.Type.DURATION);
      } else if (type instanceof ArrayType && table.kind() == Table.Kind.FRAME) {
        types.put(placed.input().name(), Schema.Type.ARRAY);
      }
    }
    String label = table.types().get(roles.label()).typeName().replaceFirst("^string.*", "text");
    Schema.Type ofLabel = EnumUtils.getEnumIgnoreCase(Schema.Type.class, label);
    if (ofLabel != null && table.kind().isTyped() && !weights.hasTrials()) {
      types.put(nameOf(roles.label()), ofLabel);
    }
    return types;
  }

  private List<String> classes(TableProfile profile, Notes notes) {
    int label = roles.label();
    LabelRules rules = new LabelRules(nameOf(label), profile.column(label), profile.log(), notes);
    String positive =
        options.has(TableOption.POSITIVE_LABEL) ? options.text(TableOption.POSITIVE_LABEL) : null;
    if (weights.hasTrials()) {
      return rules.ofShares(positive);
    }
    boolean declared = table.declares(label, Table.Declared.CATEGORIES);
    List<String> classes = rules.classes(positive, roles.categorical().contains(label), declared);
    rules.warnOfWeightless(profile.weightlessLabels(), classes);
    return classes;
  }

  /** The mean that fills other columns would be a guess at something that must be known. */
  private ColumnReading offsetReading(ColumnReading asNumber, TableProfile profile) {
    ColumnProfile column = profile.column(roles.offset());
    for (Occurrences gap : List.of(column.missing, column.placeholders)) {
      String place = gap.place(profile.log());
      refuseIf(
          gap.count() > 0, "{}: the offset is missing. Give every row one, or 0 for none.", place);
    }
    return new ColumnReading(asNumber.name(), "offset", 0, asNumber.detail());
  }

  private ColumnReading otherReading(int column, TableProfile profile, List<String> classes) {
    String name = table.names().get(column);
    if (column == roles.label()) {
      return new ColumnReading(name, "label", 0, "classes '{}'", classes);
    }
    if (roles.hashed().contains(column) || column == roles.fold()) {
      long gaps = profile.column(column).missing.count();
      String terms = Text.count(options.whole(TableOption.HASH_SIZE), "term");
      return column == roles.fold()
          ? new ColumnReading(name, "fold", gaps, "rows that agree here share a fold")
          : new ColumnReading(name, "category", gaps, "hashed into " + terms);
    }
    if (column == roles.cluster() && column != roles.weight() && column != roles.trials()) {
      return new ColumnReading(
          name, "cluster", 0, "the standard errors allow for rows that agree here");
    }
    if (column == roles.trials()) {
      return new ColumnReading(name, "trials", 0, "the number of trials in each row");
    }
    String why =
        Roles.isStruct(table, column)
            ? "its fields are columns of their own"
            : "not among the features";
    return column == roles.weight()
        ? new ColumnReading(name, "weight", 0, "the weight of each row")
        : new ColumnReading(name, "unused", 0, why);
  }
}
