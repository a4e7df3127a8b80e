package io.apbm.table.internal.train;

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
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.optim.Method;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.rules.TermRules;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/** Poses the options as the solver's problem. */
public record ProblemOptions(TableOptions options) {
  /** Refuses what can be refused before any row is read. */
  public ProblemOptions {
    boolean folds = options.has(TableOption.FOLDS) || options.has(TableOption.FOLD_COLUMN);
    int strengths = strengthsIn(options).length;
    String needsFolds =
        options.isOn(TableOption.ONE_STANDARD_ERROR)
            ? "--one-standard-error"
            : options.numbers(TableOption.ELASTIC_NET_PARAM).length > 1
                ? "A list in --elastic-net-param"
                : options.has(TableOption.MEASURE) ? "--measure" : "";
    refuse(
        options.has(TableOption.PATH_SIZE) && strengths > 0,
        "--path-size goes with --reg-param auto.");
    refuse(!folds && !needsFolds.isEmpty(), needsFolds + " needs --folds, such as --folds 5.");
    refuse(
        (folds || strengths != 1) && !options.text(TableOption.CHECKPOINT_DIR).isEmpty(),
        "A path keeps no checkpoints. Give one --reg-param and no folds, or drop --checkpoint-dir.");
    refuse(
        options.has(TableOption.THRESHOLDS) && options.has(TableOption.THRESHOLD),
        "Give --threshold or --thresholds, not both.");
    refuse(
        !options.isOn(TableOption.FIT_INTERCEPT)
            && (options.has(TableOption.LOWER_BOUNDS_ON_INTERCEPTS)
                || options.has(TableOption.UPPER_BOUNDS_ON_INTERCEPTS)),
        "Bounds on the intercepts need --fit-intercept.");
    refuse(
        options.has(TableOption.REFERENCE_CLASS)
            && (!Arrays.equals(strengthsIn(options), new double[1])
                || options.isOn(TableOption.NO_INFERENCE)
                || options.isOn(TableOption.BALANCE_CLASSES)),
        "--reference-class goes with standard errors, so not with a penalty, --balance-classes or --no-inference.");
  }

  private static void refuse(boolean isWrong, String why) {
    if (isWrong) {
      throw UsageException.of(why);
    }
  }

  /** Empty for 'auto'. */
  private static double[] strengthsIn(TableOptions options) {
    boolean folds = options.has(TableOption.FOLDS) || options.has(TableOption.FOLD_COLUMN);
    return folds && !options.has(TableOption.REG_PARAM)
        ? new double[0]
        : options.numbers(TableOption.REG_PARAM);
  }

  boolean isUnpenalised() {
    return Arrays.equals(strengthsIn(options), new double[1]);
  }

  private int whole(TableOption option) {
    return options.number(option).intValue();
  }

  private OptionalDouble given(TableOption option) {
    return options.has(option)
        ? OptionalDouble.of(options.number(option).doubleValue())
        : OptionalDouble.empty();
  }

  private long seed() {
    return options.number(TableOption.SEED).longValue();
  }

  /** Null if the penalty is given. */
  public @Nullable Tuning tuning() {
    double[] strengths = strengthsIn(options);
    PathValues values =
        strengths.length > 0
            ? PathValues.AUTOMATIC.withGiven(strengths)
            : PathValues.AUTOMATIC.withSize(whole(TableOption.PATH_SIZE));
    if (options.has(TableOption.FOLDS) || options.has(TableOption.FOLD_COLUMN)) {
      return new ByFolds(
          values,
          options.numbers(TableOption.ELASTIC_NET_PARAM),
          (int) given(TableOption.FOLDS).orElse(0),
          options.text(TableOption.FOLD_COLUMN),
          options.text(TableOption.MEASURE).strip().equalsIgnoreCase("auc"),
          options.isOn(TableOption.ONE_STANDARD_ERROR));
    }
    return strengths.length == 1 ? null : new ByHoldout(values, ByHoldout.USUAL_SHARE);
  }

  Holdout holdout() {
    return new Holdout(
        options.number(TableOption.HOLDOUT).doubleValue(), seed(), tuning() instanceof ByFolds);
  }

  /**
   * How the blocks must be built. Without a fold column the encoder makes each row a group, which
   * no partitioning changes.
   */
  ReadOptions readOptions() {
    ReadOptions plain =
        new ReadOptions(
            ReadOptions.PLAIN.columns(),
            options.number(TableOption.MAX_BLOCK_SIZE_IN_MB).doubleValue(),
            whole(TableOption.AGGREGATION_DEPTH),
            SplitKeys.Basis.NONE,
            "",
            0);
    Tuning tuning = tuning();
    return tuning instanceof ByFolds
        ? plain.withSplitKeys(SplitKeys.Basis.GROUP, "", seed())
        : tuning == null ? plain : tuning.keyed(plain, seed());
  }

  /** Its sizes follow the terms and classes, and so are known only after reading. */
  LogisticProblem problem(TermRules terms) {
    int classes = terms.schema().classes().size();
    String family = options.text(TableOption.FAMILY).strip().toLowerCase(Locale.ROOT);
    int rows = classes > 2 || family.equals("multinomial") ? classes : 1;
    refuse(
        terms.offset() >= 0 && rows > 1,
        "--offset is for a binomial model: added to every class, it would change nothing.");
    refuse(
        rows > 1 && options.has(TableOption.THRESHOLD),
        "--threshold is for a binomial model. Give --thresholds instead.");
    double[] thresholds = repeated(TableOption.THRESHOLDS, 1, classes);
    refuse(
        Arrays.stream(thresholds).filter(value -> value == 0).count() > 1,
        "--thresholds must be positive numbers, one for each class.");

    int width = terms.schema().termCount();
    Restraints own = new Restraints(terms.schema());
    double[] lower =
        own.applied(
            repeated(TableOption.LOWER_BOUNDS_ON_COEFFICIENTS, rows, width),
            rows,
            Double.NEGATIVE_INFINITY,
            Effect.Restraint::lower,
            Math::max);
    double[] upper =
        own.applied(
            repeated(TableOption.UPPER_BOUNDS_ON_COEFFICIENTS, rows, width),
            rows,
            Double.POSITIVE_INFINITY,
            Effect.Restraint::upper,
            Math::min);
    double[] factors =
        own.applied(
            terms.penaltyFactors(),
            1,
            1,
            Effect.Restraint::penaltyFactor,
            (given, more) -> given * more);
    Bounds bounds =
        new Bounds(
            matrix(lower, rows),
            matrix(upper, rows),
            vector(TableOption.LOWER_BOUNDS_ON_INTERCEPTS, rows),
            vector(TableOption.UPPER_BOUNDS_ON_INTERCEPTS, rows),
            terms.offset());
    ElasticNet penalty =
        new ElasticNet(
            tuning() == null ? strengthsIn(options)[0] : 0,
            options.numbers(TableOption.ELASTIC_NET_PARAM)[0],
            options.isOn(TableOption.STANDARDIZATION),
            factors,
            terms.offset());
    return new LogisticProblem(
        new Objective(penalty, options.isOn(TableOption.FIT_INTERCEPT), family, bounds),
        search(),
        options.isOn(TableOption.BALANCE_CLASSES),
        false,
        thresholds);
  }

  private Search search() {
    return new Search(
        options.choice(TableOption.METHOD, Method.class),
        given(TableOption.RHO),
        given(TableOption.BETA),
        options.has(TableOption.BUNDLE_SIZE)
            ? OptionalInt.of(whole(TableOption.BUNDLE_SIZE))
            : OptionalInt.empty(),
        whole(TableOption.MAX_ITER),
        options.number(TableOption.TOL).doubleValue(),
        options.isOn(TableOption.CERTIFY),
        seed(),
        options.text(TableOption.CHECKPOINT_DIR),
        Search.Ablation.NONE,
        UnaryOperator.identity());
  }

  /** What the effects ask of their own terms. */
  private record Restraints(Schema schema) {
    /** The given values, combined with theirs. Empty stands for the neutral value in all places. */
    double[] applied(
        double[] given,
        int rows,
        double neutral,
        ToDoubleFunction<Effect.Restraint> part,
        DoubleBinaryOperator combine) {
      if (schema.effects().stream()
          .flatMap(effect -> effect.restraints().stream())
          .allMatch(each -> part.applyAsDouble(each) == neutral)) {
        return given;
      }
      int width = schema.termCount();
      double[] all =
          given.length > 0
              ? given
              : DoubleStream.generate(() -> neutral).limit((long) rows * width).toArray();
      new TermNames(schema)
          .effects()
          .forEach(
              (first, effect) -> {
                List<Effect.Restraint> own = effect.restraints();
                for (int at = 0; at < rows * own.size(); at++) {
                  int place = at / own.size() * width + first + at % own.size();
                  all[place] =
                      combine.applyAsDouble(
                          all[place], part.applyAsDouble(own.get(at % own.size())));
                }
              });
      return all;
    }
  }

  private static @Nullable Matrix matrix(double[] values, int rows) {
    return values.length == 0 ? null : new DenseMatrix(rows, values.length / rows, values, true);
  }

  private @Nullable Vector vector(TableOption option, int size) {
    return options.has(option) ? Vectors.dense(repeated(option, 1, size)) : null;
  }

  /**
   * The option's numbers, repeated to fill so many rows of this width; empty if it was not given.
   */
  private double[] repeated(TableOption option, int rows, int width) {
    if (!options.has(option)) {
      return new double[0];
    }
    double[] given = options.numbers(option);
    if (given.length != 1 && given.length != width && given.length != rows * width) {
      throw UsageException.of(
          option.flag() + " has {}. Give 1 or {}{}.",
          Text.count(given.length, "number"),
          width,
          rows > 1 ? " or " + rows * width : "");
    }
    return IntStream.range(0, rows * width).mapToDouble(at -> given[at % given.length]).toArray();
  }

  /** The class that standard errors are against; -1 for the default. */
  int referenceLabel(List<String> classes) {
    if (!options.has(TableOption.REFERENCE_CLASS)) {
      return -1;
    }
    refuse(
        classes.size() == 2
            && !options.text(TableOption.FAMILY).strip().equalsIgnoreCase("multinomial"),
        "--reference-class is for a multinomial model. Of two classes, give the other in --positive-label.");
    int label =
        new Levels(classes, false)
            .indexOf(Cells.text(options.text(TableOption.REFERENCE_CLASS)), false);
    if (label == Levels.UNKNOWN) {
      throw UsageException.of("--reference-class must be one of '{}'.", classes);
    }
    return label;
  }
}
