package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.ConstantColumns;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.BadCells;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Counter;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.screen.BinCounter;
import io.apbm.table.internal.screen.Stability;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Finds a trained model's columns in a table to be scored, and checks what they hold. */
public final class SchemaMatcher {
  private final Table table;
  private final Model model;
  private final Schema schema;
  private final CellFormat cells;
  private final List<Input> inputs;
  private final MissingValues missing;

  /** The keys that no row has, of a source that leaves nulls out. */
  private final List<String> absent;

  private final Map<String, Integer> positions = new HashMap<>();

  public SchemaMatcher(TableSource source, Model model, CellFormat cells, boolean keepsEveryRow)
      throws IOException {
    this(
        source.open(
            new Opening(
                model.schema().columns(),
                cells,
                keepsEveryRow,
                model.schema().foldersKeepSpelling(),
                null)),
        model,
        cells);
  }

  public SchemaMatcher(Table opened, Model model, CellFormat cells) {
    this.model = model;
    schema = model.schema();

    this.cells = cells;
    inputs = schema.inputs();
    missing = MissingValues.of(ListUtils.union(schema.missing(), cells.missing()));
    Stream<String> names = inputs.stream().map(Input::name);
    absent =
        names.filter(name -> opened.traits().omitsNulls() && opened.find(name).isEmpty()).toList();
    table = absent.size() < inputs.size() ? ConstantColumns.addAbsent(opened, absent) : opened;
    table.names().forEach(name -> positions.put(name, positions.size()));
  }

  /** With the columns that were absent. */
  public Table table() {
    return table;
  }

  /** The training file's label column, unless another is named. */
  public int label(TableOptions options) {
    int label = locate(options, TableOption.LABEL, schema.label());
    if (label == Roles.NONE) {
      throw UsageException.of(
          "The input has no label column '{}'. Name it with --label. {}",
          schema.label(),
          table.describeColumns());
    }
    table.requireScalar(label);
    return label;
  }

  public MissingValues missing() {
    return missing;
  }

  private int locate(TableOptions options, TableOption option, @Nullable String trained) {
    return options.has(option)
        ? table.column(option.flag(), options.text(option))
        : trained == null ? Roles.NONE : locate(trained);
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
    refuseIf(
        table.ownNames().size() != expected.size(),
        "The input has no header and {}, but the training file had {}. Add a header with the names '{}'.",
        Text.count(table.ownNames().size(), "column"),
        expected.size(),
        expected);
    return expected.indexOf(name);
  }

  /** To read the model's columns alone, and keep nothing. */
  public Scan.Plan planOfPrediction() {
    return plan(List.of(), RowUses.NO_LABEL, profile -> Weights.NONE, StorageLevel.NONE());
  }

  /** To read the model's columns and these others, and keep the batches at this level. */
  public Scan.Plan plan(
      List<ColumnSpec> others,
      int label,
      Function<@Nullable TableProfile, Weights> weights,
      StorageLevel storage) {
    List<String> lacking =
        inputs.stream().map(Input::name).filter(name -> locate(name) == Roles.NONE).toList();
    refuseIf(
        !lacking.isEmpty(),
        "The model needs columns that the input lacks: '{}'. The input ({}) has '{}'.",
        lacking,
        table.layout(),
        table.names());
    List<ColumnSpec> specs = new ArrayList<>();
    for (Input input : inputs) {
      int column = locate(input.name());
      requireType(input, column);
      if (column == label) {
        throw UsageException.of(
            "The label '{}' is one of the model's features.", table.names().get(label));
      }
      specs.add(ColumnSpec.of(column, missing, input, schema.baselines().get(input.name())));
    }
    specs.addAll(others);
    Counter counter = BinCounter.of(model, new Readings(guessed(), missing));
    return new Scan.Plan(
        specs,
        label,
        weights,
        Holdout.NONE,
        storage,
        (at, profile) -> false,
        counter,
        BadCells.NONE);
  }

  /**
   * The one that {@link #match} will give, unless it refuses; null if that depends on the cells.
   */
  public @Nullable RowEncoder encoderIfCertain() {
    boolean hasMarks =
        guessed().stream()
            .anyMatch(
                placed ->
                    placed.input() instanceof Input.Numbers
                        && NumberRules.isWritten(table, placed.column()));
    return hasMarks ? null : new RowEncoder(schema.effects(), new Readings(guessed(), missing));
  }

  /** How the columns will most likely be read, before their cells have been seen. */
  private List<Placed> guessed() {
    return inputs.stream()
        .map(
            input -> {
              int column = locate(input.name());
              if (input instanceof Input.Numbers trained) {
                DecimalMark usual = Objects.requireNonNullElse(cells.decimal(), trained.decimal());
                return new Placed(
                    trained.with(NumberRules.isWritten(table, column) ? usual : DecimalMark.POINT),
                    column);
              }
              return new Placed(
                  input instanceof Input.Vectors trained && table.kind() != Table.Kind.LIBSVM
                      ? trained.fromZero()
                      : input,
                  column);
            })
        .toList();
  }

  /**
   * The stability is that of the score and then of each column, as far as the model has their bins.
   */
  public record Match(RowEncoder encoder, List<Stability> stability) {}

  private void requireType(Input input, int column) {
    DataType type = table.types().get(column);
    if (input instanceof Input.Times && Table.isTime(type)) {
      return;
    }
    if (!(input instanceof Input.Vectors)) {
      table.requireScalar(column);
    } else if (!Table.isVector(type)) {
      throw UsageException.of("The model needs a vector in '{}'.", input.name());
    }
    boolean trainedOnDurations = schema.types().get(input.name()) == Schema.Type.DURATION;
    if (trainedOnDurations ? type instanceof NumericType : type instanceof DayTimeIntervalType) {
      throw UsageException.of(
          "'{}' held {}durations in training, so its unit here is in doubt. Give it the type that it had then.",
          input.name(),
          trainedOnDurations ? "" : "no ");
    }
  }

  private NumberRules numberRules(TableProfile profile, Input.Numbers trained) {
    // A mark that training met too says nothing new about the other columns.
    DecimalMark shown = profile.shownMark();
    boolean isFamiliar =
        shown != null
            && schema.inputs(Input.Numbers.class).stream()
                .anyMatch(input -> input.decimal() == shown);
    return new NumberRules(
        table, profile, cells.decimal(), isFamiliar && trained.decimal() != shown ? null : shown);
  }

  /**
   * The decimal mark of each column of numbers, by name, even where {@link #match} would refuse
   * some cells.
   */
  public Map<String, DecimalMark> marksIn(TableProfile profile) {
    return schema.inputs(Input.Numbers.class).stream()
        .collect(
            Collectors.toMap(
                Input::name,
                input -> numberRules(profile, input).markOf(locate(input.name()), input)));
  }

  /**
   * The same if this share of the rows may be bad. A few cells such as 1,5 are then bad, and do not
   * turn many such as 3.937 into thousands.
   */
  public Map<String, DecimalMark> marksIn(TableProfile profile, double badShare) {
    Map<String, DecimalMark> marks = marksIn(profile);
    for (Input.Numbers input : schema.inputs(Input.Numbers.class)) {
      ColumnProfile column = profile.column(locate(input.name()));
      long strays = column.numbers(input.decimal()).rejected.count();
      if (cells.decimal() == null
          && strays > 0
          && strays < column.ambiguous.count()
          && (double) strays <= badShare * (double) profile.rows()) {
        marks.put(input.name(), input.decimal());
      }
    }
    return marks;
  }

  /** With these marks, or without any with those of training. */
  public BadCells badCells(@Nullable Map<String, DecimalMark> marks) {
    Stream<Placed> placed =
        guessed().stream()
            .map(
                own ->
                    marks != null && own.input() instanceof Input.Numbers input
                        ? new Placed(
                            input.with(Objects.requireNonNull(marks.get(input.name()))),
                            own.column())
                        : own);
    return new BadCells(
        placed.toList(),
        missing,
        table.kind() == Table.Kind.LIBSVM,
        marks == null && cells.decimal() == null);
  }

  public Match match(Scan scan, Notes notes) {
    if (model.isEdited()) {
      notes.notice(
          "The model's file was edited. The proof, the reports and the Spark pipeline of its training do not describe it.");
    }
    TableProfile profile = scan.profile();
    if (!table.heading().present()) {
      notes.notice(
          "The input has no header, so its columns are taken in the training file's order.");
    }
    for (String key : absent) {
      notes.warn(
          Concern.Kind.ABSENT_KEY.in(key),
          "No row has the key '{}', so it is scored as missing. Check its spelling.",
          key);
    }

    List<Placed> placed = new ArrayList<>();
    for (Placed guess : guessed()) {
      int column = guess.column();
      Input input = inputs.get(placed.size());
      Input here = guess.input();
      if (input instanceof Input.Numbers trained) {
        here = numberRules(profile, trained).check(column, trained);
      } else if (input instanceof Input.Categories trained) {
        describe(trained, profile.column(column), notes);
      } else if (input instanceof Input.Times trained) {
        profile
            .column(column)
            .times
            .rejected(trained.order())
            .refuse(
                profile.log(),
                input.name(),
                "is no date or time as training read them. Write it as 2025-01-31 14:30.");
      } else if (input instanceof Input.Vectors trained) {
        VectorRules.check(trained, profile.vector(column), table.kind(), profile.log(), notes);
      }
      placed.add(new Placed(here, column));
    }
    NumberRules.describe(schema, placed, profile, notes);
    Readings readings = new Readings(placed, missing);
    double[][] counts =
        placed.equals(guessed()) ? profile.counts() : scan.count(BinCounter.of(model, readings));
    return new Match(
        new RowEncoder(schema.effects(), readings),
        Shifts.of(model, placed, profile, counts, notes));
  }

  /** Those named, or else the training file's trials if the input has them. */
  public WeightRules weights(int label, TableOptions options) {
    int counts = locate(options, TableOption.TRIALS, schema.trials());
    int weights = locate(options, TableOption.WEIGHT, null);
    if (counts != Roles.NONE
        && (schema.classes().size() != 2 || counts == weights || counts == label)) {
      throw UsageException.of(
          "--trials needs a model of two classes, and a column that is neither the label nor the weight.");
    }
    return new WeightRules(table, cells, label, weights, counts);
  }

  private static void describe(Input.Categories input, ColumnProfile column, Notes notes) {
    String name = input.name();
    Occurrences unseen = column.unseen;
    if (unseen.count() > 0) {
      String how = input.pooled() ? "saw rarely or never" : "did not see";
      String note = "'{}': {} with a category that training {}, such as '{}', scored as '{}'.";
      notes.notice(note, name, unseen.rows(), how, unseen.text(), input.levelOfUnseen());
    }
    if (column.missing.count() > 0) {
      String cells = Text.count(column.missing.count(), "missing value");
      notes.notice("'{}': scored {} as '{}'.", name, cells, input.levelOfMissing());
    }
  }
}
