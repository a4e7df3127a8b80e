package io.apbm.table.internal.options;

import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Every choice of training, evaluating and predicting. Each constant becomes a flag of the command
 * line, a param of the Estimator and a keyword in Python, so its name is public API.
 */
public enum TableOption {
  LABEL(
      Kind.COLUMN,
      "COLUMN",
      "The column to predict: a name or a position (1 is first, -1 last). Default: label, and for a trained model its own."),
  POSITIVE_LABEL(
      Kind.TEXT,
      "VALUE",
      "Which of two classes is the positive one. Default: the last in sorted order."),
  FEATURES(
      Kind.TEXTS,
      "COLUMN,...",
      "Use just these columns. Default: all but ids, dates and free text."),
  EXCLUDE(Kind.TEXTS, "COLUMN,...", "Leave these columns out."),
  CATEGORICAL(Kind.TEXTS, "COLUMN,...", "Read these columns as categories, whatever they hold."),
  NUMERIC(Kind.TEXTS, "COLUMN,...", "Read these columns as numbers, even with leading zeros."),
  DECIMAL(Kind.TEXT, "MARK", "point or comma: the decimal mark. Default: detected."),
  MISSING(Kind.TEXTS, "WORD", "One more spelling of a missing value. There may be several."),
  MIN_COUNT(
      Kind.INTEGER, "N", "Pool a column's categories that have fewer training rows. Default: 1."),
  HASH(
      Kind.TEXTS,
      "COLUMN,...",
      "Read these columns as categories that share --hash-size terms, however many they are."),
  HASH_SIZE(Kind.INTEGER, "N", "The number of terms that hashed columns share. Default: 262144."),
  WEIGHT(Kind.COLUMN, "COLUMN", "A column of row weights. Default: none."),
  TRIALS(
      Kind.COLUMN,
      "COLUMN",
      "For grouped data: the number of trials in each row. The label is then the share that succeeded. Default: none, and for a trained model its own."),
  OFFSET(
      Kind.COLUMN,
      "COLUMN",
      "A column that is added to the log-odds as it is: its coefficient is held at 1."),
  UNPENALIZED(Kind.TEXTS, "COLUMN,...", "Leave these columns or terms out of the penalty."),
  PENALTY_FACTOR(
      Kind.TEXTS,
      "COLUMN=X",
      "Multiply the penalty of this column or term. There may be several. Default: 1."),
  HOLDOUT(Kind.NUMBER, "SHARE", "Set this share of the rows aside, and measure the model on them."),
  STRICT(
      Kind.SWITCH,
      "",
      "Fail if the fit did not converge. The command still writes its output, and exits with code 3."),
  NO_INFERENCE(
      Kind.SWITCH, "", "Skip the passes that give an unpenalised fit its standard errors."),
  REFERENCE_CLASS(
      Kind.TEXT,
      "VALUE",
      "The class against which a multinomial model's standard errors are given. Default: the first."),
  REG_PARAM(
      Kind.GRID,
      "X|X,...|auto",
      "The strength of the penalty. Of a list or 'auto', training keeps the best. Default: 0, and auto with folds."),
  ELASTIC_NET_PARAM(
      Kind.GRID,
      "X|X,...",
      "The L1 share of the penalty, from 0 (ridge) to 1 (lasso). In training, a list needs --folds. Default: 0."),
  STANDARDIZATION(
      Kind.BOOLEAN,
      "BOOL",
      "Penalise coefficients in units of their columns' spread. Default: true."),
  PATH_SIZE(Kind.INTEGER, "N", "The number of values that 'auto' tries. Default: 30."),
  FOLDS(
      Kind.INTEGER,
      "K",
      "Choose the penalty by K-fold cross-validation, and not on one fifth of the rows."),
  FOLD_COLUMN(
      Kind.COLUMN,
      "COLUMN",
      "Cross-validate, and keep the rows that agree in this column, such as a customer's id, in one fold."),
  MEASURE(Kind.TEXT, "NAME", "What the folds choose by: log-loss or auc. Default: log-loss."),
  ONE_STANDARD_ERROR(
      Kind.SWITCH,
      "",
      "With folds, take the strongest penalty that is within a standard error of the best."),
  BALANCE_CLASSES(Kind.SWITCH, "", "Weigh the rows so that every class has the same total."),
  MAX_ITER(Kind.INTEGER, "N", "The most outer steps. Default: 1000."),
  TOL(Kind.NUMBER, "X", "The relative gap to the optimum at which to stop. Default: 1e-6."),
  FIT_INTERCEPT(Kind.BOOLEAN, "BOOL", "Whether the model has an intercept. Default: true."),
  FAMILY(Kind.TEXT, "NAME", "auto, binomial or multinomial. Default: auto."),
  THRESHOLD(Kind.NUMBER, "P", "Predict the positive class above this probability. Default: 0.5."),
  THRESHOLDS(
      Kind.NUMBERS,
      "T,...",
      "One for each class. The class with the highest probability / threshold is predicted."),
  LOWER_BOUNDS_ON_COEFFICIENTS(
      Kind.NUMBERS,
      "X,...",
      "One number, one for each term, or one for each class and term. -inf for none."),
  UPPER_BOUNDS_ON_COEFFICIENTS(
      Kind.NUMBERS,
      "X,...",
      "One number, one for each term, or one for each class and term. inf for none."),
  LOWER_BOUNDS_ON_INTERCEPTS(Kind.NUMBERS, "X,...", "One number, or one for each class."),
  UPPER_BOUNDS_ON_INTERCEPTS(Kind.NUMBERS, "X,...", "One number, or one for each class."),
  METHOD(Kind.TEXT, "NAME", "auto, or the paper's apbm, pbm or agd. Default: auto."),
  RHO(Kind.NUMBER, "X", "The weight of the proximal term. Default: the method's own."),
  BETA(
      Kind.NUMBER,
      "X",
      "The share of the predicted decrease that a step must reach. Default: the method's own."),
  BUNDLE_SIZE(Kind.INTEGER, "N", "The most cuts to keep. Default: the method's own."),
  CERTIFY(
      Kind.BOOLEAN,
      "BOOL",
      "Go on until the gap is proven to meet --tol, whatever that costs. Default: false."),
  SEED(Kind.LONG, "N", "Fixes the held-out rows, the folds and the solver's samples. Default: 0."),
  CHECKPOINT_DIR(
      Kind.TEXT, "FOLDER", "Save progress here, so that the same fit resumes after a crash."),
  AGGREGATION_DEPTH(
      Kind.INTEGER, "N", "The depth of the tree that sums the partitions. Default: 2."),
  MAX_BLOCK_SIZE_IN_MB(
      Kind.NUMBER, "X", "The size of a cached block of rows. Default: 0, for automatic."),
  MAP_LABEL(
      Kind.PAIRS,
      "VALUE CLASS",
      "Read this label as one of the model's classes. There may be several."),
  DROP_UNKNOWN_LABELS(
      Kind.SWITCH, "", "Leave out the rows whose label is none of the model's classes.");

  /** The form of an option's value. */
  public enum Kind {
    TEXT,
    /** The name of one column. */
    COLUMN,
    TEXTS,
    /** Texts that come two at a time. */
    PAIRS,
    INTEGER,
    LONG,
    NUMBER,
    NUMBERS,
    /** One number to use, or several to choose from. */
    GRID,
    /** Off unless it is given. */
    SWITCH,
    /** True or false, with either as the default. */
    BOOLEAN
  }

  public static final List<TableOption> TRAINING =
      List.copyOf(EnumSet.range(LABEL, MAX_BLOCK_SIZE_IN_MB));
  public static final List<TableOption> EVALUATION =
      List.of(DECIMAL, MISSING, LABEL, MAP_LABEL, DROP_UNKNOWN_LABELS, WEIGHT, TRIALS);
  public static final List<TableOption> PREDICTION = List.of(DECIMAL, MISSING);

  private final Kind kind;
  private final String placeholder;
  private final String description;

  TableOption(Kind kind, String placeholder, String description) {
    this.kind = kind;
    this.placeholder = placeholder;
    this.description = description;
  }

  public Kind kind() {
    return kind;
  }

  /** What stands for the value in help. */
  public String placeholder() {
    return placeholder;
  }

  public String description() {
    return description;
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
    String words = kind == Kind.COLUMN ? keyword().replace("_column", "") + "_col" : keyword();
    return Pattern.compile("_(.)")
        .matcher(words)
        .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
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
          || (option.kind == Kind.GRID && wanted.equals(letters(option.gridParam())))) {
        return option;
      }
    }
    String hint =
        Text.nearest(name, allowed.stream().map(TableOption::keyword).toList())
            .map(near -> "Did you mean " + named(near, allowed).flag() + "?")
            .orElse(
                "The options are "
                    + allowed.stream().map(TableOption::flag).collect(Collectors.joining(", "))
                    + ".");
    throw new UsageException("There is no option " + Text.quote(name) + ". " + hint);
  }

  private static String letters(String name) {
    return name.replaceAll("[-_]", "").toLowerCase(Locale.ROOT);
  }
}
