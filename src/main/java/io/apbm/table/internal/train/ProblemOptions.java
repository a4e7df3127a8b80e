package io.apbm.table.internal.train;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.path.ByFolds;
import io.apbm.ml.internal.path.ByHoldout;
import io.apbm.ml.internal.path.PathValues;
import io.apbm.ml.internal.path.Tuning;
import io.apbm.ml.internal.problem.Bounds;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Effect.Restraint;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Method;
import io.apbm.plan.internal.Planner;
import io.apbm.rdd.internal.data.SplitKeys.Basis;
import io.apbm.table.internal.options.OptionForm;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.rules.TermRules;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/** Poses the options as the solver's problem. */
public record ProblemOptions(TableOptions options) {
  /** Refuses what can be refused before any row is read. */
  public ProblemOptions {
    requireSuitsEffects(options);
    refuseIf(
        (options.has(TableOption.HOLDOUT_WHERE) && options.has(TableOption.HOLDOUT_INPUT))
            || (isHoldoutGiven(options) && options.real(TableOption.HOLDOUT) > 0),
        "Give one of --holdout, --holdout-where and --holdout-input.");
    boolean folds = hasFolds(options);
    int strengths = strengthsIn(options).length;

    refuseIf(
        options.has(TableOption.PATH_SIZE) && strengths > 0,
        "--path-size goes with --reg-param auto.");
    String needsFolds = " needs --folds, such as --folds 5.";
    int shares = options.numbers(TableOption.ELASTIC_NET_PARAM).length;
    refuseIf(
        !folds && options.isOn(TableOption.ONE_STANDARD_ERROR),
        "--one-standard-error" + needsFolds);
    refuseIf(!folds && shares > 1, "A list in --elastic-net-param" + needsFolds);
    refuseIf(!folds && options.has(TableOption.MEASURE), "--measure" + needsFolds);

    refuseIf(
        options.has(TableOption.THRESHOLDS) && options.has(TableOption.THRESHOLD),
        "Give --threshold or --thresholds, not both.");
    refuseIf(
        !options.isOn(TableOption.FIT_INTERCEPT)
            && options.has(
                TableOption.LOWER_BOUNDS_ON_INTERCEPTS, TableOption.UPPER_BOUNDS_ON_INTERCEPTS),
        "Bounds on the intercepts need --fit-intercept.");
    boolean hasErrors =
        Arrays.equals(strengthsIn(options), new double[1])
            && !options.isOn(TableOption.NO_INFERENCE)
            && !options.isOn(TableOption.BALANCE_CLASSES);
    for (TableOption option :
        List.of(TableOption.REFERENCE_CLASS, TableOption.ROBUST, TableOption.CLUSTER)) {
      refuseIf(
          isSet(options, option) && !hasErrors,
          option.flag()
              + " goes with standard errors, so not with a penalty, --balance-classes or --no-inference.");
    }
  }

  private static boolean isSet(TableOptions options, TableOption option) {
    return option.kind() == OptionForm.Kind.SWITCH ? options.isOn(option) : options.has(option);
  }

  static boolean isHoldoutGiven(TableOptions options) {
    return options.has(TableOption.HOLDOUT_WHERE, TableOption.HOLDOUT_INPUT);
  }

  private static boolean hasFolds(TableOptions options) {
    return options.has(TableOption.FOLDS, TableOption.FOLD_COLUMN);
  }

  private static void requireSuitsEffects(TableOptions options) {
    if (!options.asksForEffects()) {
      Stream.of(
              TableOption.KNOTS,
              TableOption.STEPS,
              TableOption.SPECIAL_CODES,
              TableOption.TREND,
              TableOption.TIME_ZONE,
              TableOption.UNPAIRED)
          .forEach(
              option ->
                  refuseIf(options.has(option), option.flag() + " needs --curves or --pairs."));
      return;
    }
    for (TableOption option : TableOption.TRAINING) {
      String why =
          switch (option) {
            case REG_PARAM,
                ELASTIC_NET_PARAM,
                STANDARDIZATION,
                PATH_SIZE,
                MEASURE,
                ONE_STANDARD_ERROR ->
                "which find each effect's penalty themselves. --penalty-factor can change one";
            case BALANCE_CLASSES ->
                "whose smoothness rests on the rows' true weights. Use --threshold instead";
            case HASH ->
                "which shrink a category of up to 100,000 levels. Name it in --categorical";
            case ROBUST, CLUSTER -> "whose effects have bands in place of standard errors";
            case START_FROM -> "whose knots and penalties are found anew";
            case REFERENCE -> "whose levels are against their mean";
            case LOWER_BOUND,
                UPPER_BOUND,
                LOWER_BOUNDS_ON_COEFFICIENTS,
                UPPER_BOUNDS_ON_COEFFICIENTS,
                LOWER_BOUNDS_ON_INTERCEPTS,
                UPPER_BOUNDS_ON_INTERCEPTS ->
                "whose bounds are --increasing and --decreasing";
            case REFERENCE_CLASS -> "whose effects are against the mean of the classes";
            case FIT_INTERCEPT ->
                options.isOn(option) ? "" : "whose effects are centred and need an intercept";
            case METHOD ->
                options.word(option).equals("auto") ? "" : "which need the default method";
            default -> "";
          };
      refuseIf(
          isSet(options, option) && !why.isEmpty(),
          option.flag() + " does not go with --curves or --pairs, " + why + ".");
    }
  }

  /** Empty for 'auto'. */
  private static double[] strengthsIn(TableOptions options) {
    boolean isAuto =
        hasFolds(options) && !options.asksForEffects() && !options.has(TableOption.REG_PARAM);
    return isAuto ? new double[0] : options.numbers(TableOption.REG_PARAM);
  }

  boolean isUnpenalised() {
    return !options.asksForEffects() && Arrays.equals(strengthsIn(options), new double[1]);
  }

  private OptionalDouble given(TableOption option) {
    return options.has(option) ? OptionalDouble.of(options.real(option)) : OptionalDouble.empty();
  }

  private long seed() {
    return (Long) options.value(TableOption.SEED);
  }

  /** Null if the penalty is given. */
  public @Nullable Tuning tuning() {
    double[] strengths = strengthsIn(options);
    PathValues values =
        strengths.length > 0
            ? PathValues.AUTOMATIC.withGiven(strengths)
            : PathValues.AUTOMATIC.withSize(options.whole(TableOption.PATH_SIZE));
    if (hasFolds(options)) {
      return new ByFolds(
          values,
          options.numbers(TableOption.ELASTIC_NET_PARAM),
          options.has(TableOption.FOLDS) ? options.whole(TableOption.FOLDS) : 0,
          options.text(TableOption.FOLD_COLUMN),
          options.word(TableOption.MEASURE).equals("auc"),
          options.isOn(TableOption.ONE_STANDARD_ERROR));
    }
    return strengths.length == 1
        ? null
        : new ByHoldout(values, isHoldoutGiven(options) ? 0 : ByHoldout.USUAL_SHARE);
  }

  Holdout holdout() {
    return new Holdout(options.real(TableOption.HOLDOUT), seed(), hasFolds(options));
  }

  /**
   * How the blocks must be built. Without a fold column the encoder makes each row a group, which
   * no partitioning changes.
   */
  ReadOptions readOptions() {
    double blockSize = options.real(TableOption.MAX_BLOCK_SIZE_IN_MB);
    int depth = options.whole(TableOption.AGGREGATION_DEPTH);
    var plain = new ReadOptions(ReadOptions.PLAIN.columns(), blockSize, depth, Basis.NONE, "", 0);
    Tuning tuning = tuning();
    return tuning instanceof ByFolds
        ? plain.withSplitKeys(Basis.GROUP, "", seed())
        : tuning == null ? plain : tuning.keyed(plain, seed());
  }

  /** Its sizes follow the terms and classes, and so are known only after reading. */
  LogisticProblem problem(TermRules terms) {
    int classes = terms.schema().classes().size();
    String family = options.word(TableOption.FAMILY);
    int rows = coefficientRows(classes);
    refuseIf(
        rows > 1 && options.has(TableOption.INCREASING, TableOption.DECREASING),
        "--increasing and --decreasing are for a binomial model, which has one score.");
    refuseIf(
        options.asksForEffects() && classes > 2 && family.equals("binomial"),
        "--family binomial takes two classes, and the label has {}.",
        classes);
    refuseIf(
        terms.offset() >= 0 && rows > 1,
        "--offset is for a binomial model: added to every class, it would change nothing.");
    refuseIf(
        rows > 1 && options.has(TableOption.THRESHOLD),
        "--threshold is for a binomial model. Give --thresholds instead.");
    double[] thresholds = repeated(TableOption.THRESHOLDS, 1, classes);
    refuseIf(
        Arrays.stream(thresholds).filter(value -> value == 0).count() > 1,
        "--thresholds must be positive numbers, one for each class.");

    int width = terms.schema().termCount();
    double[] lower = repeated(TableOption.LOWER_BOUNDS_ON_COEFFICIENTS, rows, width);
    double[] upper = repeated(TableOption.UPPER_BOUNDS_ON_COEFFICIENTS, rows, width);
    Bounds bounds =
        new Bounds(
            matrix(terms.restrained(lower, rows, Restraint::lower, Math::max), rows),
            matrix(terms.restrained(upper, rows, Restraint::upper, Math::min), rows),
            vector(TableOption.LOWER_BOUNDS_ON_INTERCEPTS, rows),
            vector(TableOption.UPPER_BOUNDS_ON_INTERCEPTS, rows),
            terms.offset());
    ElasticNet penalty =
        new ElasticNet(
            tuning() == null ? strengthsIn(options)[0] : 0,
            options.numbers(TableOption.ELASTIC_NET_PARAM)[0],
            options.isOn(TableOption.STANDARDIZATION),
            terms.restrained(terms.penaltyFactors(), 1, Restraint::penaltyFactor, (a, b) -> a * b),
            terms.offset());
    return new LogisticProblem(
        new Objective(penalty, options.isOn(TableOption.FIT_INTERCEPT), family, bounds),
        search(),
        options.isOn(TableOption.BALANCE_CLASSES),
        false,
        thresholds);
  }

  int coefficientRows(int classes) {
    return classes > 2 || options.word(TableOption.FAMILY).equals("multinomial") ? classes : 1;
  }

  private Search search() {
    return new Search(
        options.choice(TableOption.METHOD, Method.class),
        given(TableOption.RHO),
        given(TableOption.BETA),
        options.has(TableOption.BUNDLE_SIZE)
            ? OptionalInt.of(options.whole(TableOption.BUNDLE_SIZE))
            : OptionalInt.empty(),
        options.whole(TableOption.MAX_ITER),
        options.real(TableOption.TOL),
        options.isOn(TableOption.CERTIFY),
        seed(),
        options.text(TableOption.CHECKPOINT_DIR),
        Search.Ablation.NONE,
        Planner::ladder);
  }

  private static @Nullable Matrix matrix(double[] values, int rows) {
    return values.length == 0 ? null : new DenseMatrix(rows, values.length / rows, values, true);
  }

  private @Nullable Vector vector(TableOption option, int size) {
    return options.has(option) ? Vectors.dense(repeated(option, 1, size)) : null;
  }

  /** The option's numbers, repeated to fill so many rows of this width; empty if not given. */
  private double[] repeated(TableOption option, int rows, int width) {
    if (!options.has(option)) {
      return new double[0];
    }
    double[] given = options.numbers(option);
    refuseIf(
        given.length != 1 && given.length != width && given.length != rows * width,
        option.flag()
            + " has {}. Give 1 or "
            + width
            + (rows > 1 ? " or " + rows * width : "")
            + ".",
        Text.count(given.length, "number"));
    return IntStream.range(0, rows * width).mapToDouble(at -> given[at % given.length]).toArray();
  }

  /** The class that standard errors are against; -1 for the default. */
  int referenceLabel(List<String> classes) {
    if (!options.has(TableOption.REFERENCE_CLASS)) {
      return -1;
    }
    refuseIf(
        classes.size() == 2 && !options.word(TableOption.FAMILY).equals("multinomial"),
        "--reference-class is for a multinomial model. Of two classes, give the other in --positive-label.");
    int label = Levels.classOf(options.text(TableOption.REFERENCE_CLASS), classes);
    refuseIf(label == Levels.UNKNOWN, "--reference-class must be one of '{}'.", classes);
    return label;
  }
}
