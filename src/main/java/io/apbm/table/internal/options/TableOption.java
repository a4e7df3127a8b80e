package io.apbm.table.internal.options;

import static io.apbm.table.internal.options.OptionForm.COLUMN;
import static io.apbm.table.internal.options.OptionForm.COLUMNS;
import static io.apbm.table.internal.options.OptionForm.NUMBERS;
import static io.apbm.table.internal.options.OptionForm.SWITCH;
import static io.apbm.table.internal.options.OptionForm.TRUTH;
import static io.apbm.table.internal.options.OptionForm.atLeast;
import static io.apbm.table.internal.options.OptionForm.number;

import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.path.PathValues;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.options.OptionForm.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.CaseUtils;

/**
 * Every choice of training, evaluating and predicting, with its type, range and default. Each
 * constant becomes a flag of the command line, a param of the Estimator and a keyword in Python, so
 * its name is public API.
 */
public enum TableOption {
  LABEL(
      COLUMN.or("label"),
      "The column to predict: a name or a position (1 is first, -1 last). A trained model knows its own."),
  POSITIVE_LABEL(
      OptionForm.of(Kind.TEXT, "VALUE"),
      "Which of two classes is the positive one. Default: the last in sorted order."),
  FEATURES(COLUMNS, "Use just these columns. Default: all but ids, dates and free text."),
  EXCLUDE(COLUMNS, "Leave these columns out."),
  CATEGORICAL(COLUMNS, "Read these columns as categories, whatever they hold."),
  NUMERIC(COLUMNS, "Read these columns as numbers, even with leading zeros."),
  DECIMAL(
      OptionForm.name("point or comma", "point|comma"),
      "point or comma: the decimal mark. Default: detected."),
  MISSING(
      OptionForm.of(Kind.TEXTS, "WORD"),
      "One more spelling of a missing value. There may be several."),
  MIN_COUNT(atLeast(1).or("1"), "Pool a column's categories that have fewer training rows."),
  HASH(
      COLUMNS,
      "Read these columns as categories that share --hash-size terms, however many they are."),
  HASH_SIZE(
      OptionForm.whole(1, 500_000_000).or("262144"),
      "The number of terms that hashed columns share."),
  CURVES(
      OptionForm.of(Kind.TEXTS, "auto|COLUMN,..."),
      "Give every number, or these, a curve in place of a line. Dates become cycles, and categories shrink."),
  PAIRS(
      OptionForm.of(Kind.TEXTS, "auto|COLUMN:COLUMN,..."),
      "Add what two columns do together: for the pairs that a search finds, for these, or both."),
  UNPAIRED(COLUMNS, "Keep these columns out of the search for pairs."),
  INCREASING(COLUMNS, "The score never falls as one of these numbers rises."),
  DECREASING(COLUMNS, "The score never rises as one of these numbers rises."),
  KNOTS(
      OptionForm.of(Kind.TEXTS, "COLUMN=X,..."),
      "The knots of this column's curve. There may be several. Default: its quantiles."),
  STEPS(COLUMNS, "Give these numbers steps between their knots, in place of slopes."),
  SPECIAL_CODES(
      OptionForm.of(Kind.TEXTS, "COLUMN=X,..."),
      "These numbers of this column are levels of their own, and not on its curve. There may be several."),
  TREND(
      COLUMNS,
      "Give these dates a curve over the years too. It stays flat after the last training date."),
  TIME_ZONE(
      OptionForm.of(Kind.TEXT, "ZONE"),
      "Where the clock of instants is read, such as UTC or Europe/Paris. The model keeps it. Default: that of Spark SQL."),
  WEIGHT(COLUMN, "A column of row weights. Default: none."),
  TRIALS(
      COLUMN,
      "For grouped data: the number of trials in each row. The label is then the share that succeeded. Default: none, and for a trained model its own."),
  OFFSET(COLUMN, "A column that is added to the log-odds as it is: its coefficient is held at 1."),
  UNPENALIZED(COLUMNS, "Leave these columns or terms out of the penalty."),
  PENALTY_FACTOR(
      OptionForm.of(Kind.TEXTS, "COLUMN=X"),
      "Multiply the penalty of this column or term. There may be several. Default: 1."),
  LOWER_BOUND(
      OptionForm.of(Kind.TEXTS, "COLUMN=X"),
      "The least coefficient of this column or term. There may be several."),
  UPPER_BOUND(
      OptionForm.of(Kind.TEXTS, "COLUMN=X"),
      "The greatest coefficient of this column or term. There may be several."),
  REFERENCE(
      OptionForm.of(Kind.TEXTS, "declared|COLUMN=LEVEL"),
      "The level that a column's others are compared with, or each first one that the data frame declares. There may be several. Default: the commonest."),
  HOLDOUT(
      number("at least 0 and below 1, such as 0.2", x -> x >= 0 && x < 1).or("0"),
      "Set this share of the rows aside, and measure the model on them."),
  HOLDOUT_WHERE(
      OptionForm.of(Kind.TEXT, "CONDITION"),
      "Hold out the rows that meet this condition in Spark SQL, such as the last days. Without folds they also choose the penalty."),
  HOLDOUT_INPUT(
      OptionForm.of(Kind.TEXT, "PATH|NAME"),
      "The same with a second table, which is read as the first is. Beside a DataFrame it is the name of a table or view."),
  STRICT(
      SWITCH,
      "Fail if the fit did not converge. The command still writes its output, and exits with code 3."),
  NO_INFERENCE(SWITCH, "Skip the passes that give an unpenalised fit its standard errors."),
  ROBUST(SWITCH, "Give sandwich standard errors (HC0), which hold for sampling weights."),
  CLUSTER(
      COLUMN,
      "Give standard errors that allow for rows that agree in this column, such as a customer's id."),
  REFERENCE_CLASS(
      OptionForm.of(Kind.TEXT, "VALUE"),
      "The class against which a multinomial model's standard errors are given. Default: the first."),
  REG_PARAM(
      OptionForm.of(Kind.GRID, "X|X,...|auto")
          .within("0 or more, such as 0.01, or a list of such numbers, or auto", x -> x >= 0)
          .or("0"),
      "The strength of the penalty. Of a list or 'auto', training keeps the best. With folds it is auto unless given."),
  ELASTIC_NET_PARAM(
      OptionForm.of(Kind.GRID, "X|X,...")
          .within("from 0 to 1, such as 0.5", x -> x >= 0 && x <= 1)
          .or("0"),
      "The L1 share of the penalty, from 0 (ridge) to 1 (lasso). In training, a list needs --folds."),
  STANDARDIZATION(TRUTH.or("true"), "Penalise coefficients in units of their columns' spread."),
  PATH_SIZE(
      OptionForm.whole(1, 1000).or("" + PathValues.AUTOMATIC.size()),
      "The number of values that 'auto' tries."),
  FOLDS(
      OptionForm.whole(2, 1000),
      "Choose the penalty by cross-validation on so many folds, and not on one fifth of the rows."),
  FOLD_COLUMN(
      COLUMN,
      "Cross-validate, and keep the rows that agree in this column, such as a customer's id, in one fold."),
  MEASURE(
      OptionForm.name("log-loss or auc", "auc|log[-_]?loss").or("log-loss"),
      "What the folds choose by: log-loss or auc."),
  ONE_STANDARD_ERROR(
      SWITCH,
      "With folds, take the strongest penalty that is within a standard error of the best."),
  BALANCE_CLASSES(SWITCH, "Weigh the rows so that every class has the same total."),
  MAX_ITER(atLeast(0).or("" + Search.STEPS_IF_UNSET), "The most outer steps."),
  TOL(
      number("0 or more", x -> x >= 0).or("1e-6"),
      "The relative gap to the optimum at which to stop."),
  FIT_INTERCEPT(TRUTH.or("true"), "Whether the model has an intercept."),
  FAMILY(
      OptionForm.name("auto, binomial or multinomial", "auto|binomial|multinomial").or("auto"),
      "auto, binomial or multinomial."),
  THRESHOLD(
      number("from 0 to 1", x -> x >= 0 && x <= 1).or("0.5"),
      "Predict the positive class above this probability."),
  THRESHOLDS(
      NUMBERS.within("positive numbers, one for each class", x -> x >= 0),
      "One for each class. The class with the highest probability / threshold is predicted."),
  LOWER_BOUNDS_ON_COEFFICIENTS(
      NUMBERS, "One number, one for each term, or one for each class and term. -inf for none."),
  UPPER_BOUNDS_ON_COEFFICIENTS(
      NUMBERS, "One number, one for each term, or one for each class and term. inf for none."),
  LOWER_BOUNDS_ON_INTERCEPTS(NUMBERS, "One number, or one for each class."),
  UPPER_BOUNDS_ON_INTERCEPTS(NUMBERS, "One number, or one for each class."),
  METHOD(
      OptionForm.name("auto, apbm, pbm or agd", "auto|apbm|pbm|agd").or("auto"),
      "auto, or the paper's apbm, pbm or agd."),
  RHO(number("above 0", x -> x > 0), "The weight of the proximal term. Default: the method's own."),
  BETA(
      number("above 0 and below 1", x -> x > 0 && x < 1),
      "The share of the predicted decrease that a step must reach. Default: the method's own."),
  BUNDLE_SIZE(atLeast(2), "The most cuts to keep. Default: the method's own."),
  CERTIFY(TRUTH.or("false"), "Go on until the gap is proven to meet --tol, whatever that costs."),
  SEED(
      OptionForm.of(Kind.LONG, "N").or("0"),
      "Fixes the held-out rows, the folds and the solver's samples."),
  START_FROM(
      OptionForm.of(Kind.TEXT, "FOLDER"),
      "Start from this saved model's coefficients, and keep its reference levels."),
  CHECKPOINT_DIR(
      OptionForm.of(Kind.TEXT, "FOLDER"),
      "Save progress here, so that the same fit resumes after a crash."),
  AGGREGATION_DEPTH(atLeast(2).or("2"), "The depth of the tree that sums the partitions."),
  MAX_BLOCK_SIZE_IN_MB(
      number("0 or more", x -> x >= 0).or("0"),
      "The size of a cached block of rows, or 0 for automatic."),
  MAP_LABEL(
      OptionForm.of(Kind.PAIRS, "VALUE CLASS"),
      "Read this label as one of the model's classes. There may be several."),
  DROP_UNKNOWN_LABELS(SWITCH, "Leave out the rows whose label is none of the model's classes."),
  BY(COLUMN, "Also give the figures for each value of this column."),
  AGAINST(
      OptionForm.of(Kind.TEXT, "FOLDER"),
      "Compare with this saved model on the same rows, with a paired interval for each difference."),
  CONTRIBUTIONS(SWITCH, "Add what each effect gives to the log-odds, against the average row."),
  REASONS(
      OptionForm.whole(0, 100).or("0"),
      "Add so many columns that move each row's score most, against the average row."),
  REASONS_FOR(
      OptionForm.of(Kind.TEXT, "CLASS"),
      "Give only the reasons that speak for this class. Default: those of either sign."),
  MAX_BAD_SHARE(
      number("from 0 to 1, such as 0.01", x -> x >= 0 && x <= 1),
      "Leave up to this share of the rows unscored for a bad cell, with the reason in the column 'problem'. Default: one such cell is an error."),
  KEEP(COLUMNS, "Write just these of the input's columns beside the predictions. Default: all."),
  PARTITION_BY(COLUMNS, "Write a folder for each value of these columns, such as day=2025-01-31.");

  public static final List<TableOption> TRAINING =
      List.copyOf(EnumSet.range(LABEL, MAX_BLOCK_SIZE_IN_MB));
  public static final List<TableOption> EVALUATION =
      List.of(DECIMAL, MISSING, LABEL, MAP_LABEL, DROP_UNKNOWN_LABELS, WEIGHT, TRIALS, BY, AGAINST);
  public static final List<TableOption> PREDICTION =
      List.of(DECIMAL, MISSING, CONTRIBUTIONS, REASONS, REASONS_FOR, MAX_BAD_SHARE);

  /** Those that a DataFrame leaves to its own select and write. */
  public static final List<TableOption> PREDICTION_TO_FILES =
      Stream.concat(PREDICTION.stream(), Stream.of(KEEP, PARTITION_BY)).toList();

  @SuppressWarnings("ImmutableEnumChecker")
  private final OptionForm form;

  private final String description;

  TableOption(OptionForm form, String description) {
    this.form = form;
    this.description = description;
  }

  public OptionForm form() {
    return form;
  }

  public Kind kind() {
    return form.kind();
  }

  public Message description() {
    return Message.of(
        description + (form.byDefault().isEmpty() ? "" : " Default: " + form.byDefault() + "."));
  }

  /** Whether its value is the path of a folder. */
  public boolean isFolder() {
    return form.placeholder().equals("FOLDER");
  }

  /** Such as {@code reg_param}. */
  public String keyword() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Such as {@code --reg-param}. */
  public String flag() {
    return "--" + keyword().replace('_', '-');
  }

  /** Such as {@code regParam}. As in MLlib, the name of a column's param ends in Col. */
  public String param() {
    String words = kind() == Kind.COLUMN ? keyword().replace("_column", "") + "_col" : keyword();
    return CaseUtils.toCamelCase(words, false, '_');
  }

  /** The param that holds the list of a {@link Kind#GRID}. */
  public String gridParam() {
    return param() + "s";
  }

  /** The one among these that has this name, in any of its spellings. */
  public static TableOption named(String name, List<TableOption> allowed) {
    String wanted = letters(name);
    for (TableOption option : allowed) {
      if (wanted.equals(letters(option.name()))
          || wanted.equals(letters(option.param()))
          || (option.kind() == Kind.GRID && wanted.equals(letters(option.gridParam())))) {
        return option;
      }
    }
    String all = allowed.stream().map(TableOption::flag).collect(Collectors.joining(", "));
    var near = Text.nearest(name, allowed.stream().map(TableOption::keyword).toList());
    String hint =
        near.isEmpty()
            ? "The options are " + all + "."
            : "Did you mean " + named(near.get(), allowed).flag() + "?";
    throw UsageException.of("There is no option '{}'. " + hint, name);
  }

  private static String letters(String name) {
    return name.replaceAll("[-_]", "").toLowerCase(Locale.ROOT);
  }
}
