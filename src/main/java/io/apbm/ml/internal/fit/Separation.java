package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.inference.Inquiry;
import io.apbm.ml.internal.inference.Likelihood;
import io.apbm.ml.internal.inference.NoInference;
import io.apbm.ml.internal.inference.RowsCheck;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.stop.Ending;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells whether a finished fit has coefficients without a finite optimum, and which they are. */
record Separation(
    LogisticOracle.Data data,
    Objective objective,
    Coordinates coordinates,
    IntFunction<String> featureNames) {
  private static final int FEATURES_NAMED = 12;

  /** A coefficient that moves a margin by more may have no finite optimum. */
  private static final double FAR_OUT = 15;

  /** Whether the value of a fit settled while some coefficient still grew. */
  enum Drift {
    NONE,
    /** The growth stopped and the gap is proven. The slope may only have sunk into rounding. */
    ENDED,
    LASTING
  }

  /** A warm start may begin where such coefficients have already stopped growing. */
  Drift afterWarmStart(Drift seen, double[] x) {
    double[] free = new double[x.length];
    Arrays.setAll(
        free,
        j ->
            coordinates.featureOf(j) >= 0 && !objective.penalty().holds(coordinates.featureOf(j))
                ? x[j]
                : 0);
    return seen == Drift.NONE && coordinates.reach(new double[x.length], free) > FAR_OUT
        ? Drift.ENDED
        : seen;
  }

  /**
   * The warning for a fit that has such coefficients.
   *
   * @param mayMeasure whether a few exact Hessians are worth the names of the terms
   */
  Optional<Message> warning(RunResult result, Drift drift, boolean mayMeasure) {
    Statistics.Totals totals = data.statistics().totals();
    // One row on the wrong side would alone cost its weight times log 2.
    double oneError = Math.log(2) * totals.lightest() / totals.weight();
    boolean unheld = objective.penalty().isNone();
    String cure =
        unheld ? " Set --reg-param above 0." : " Give the unpenalised features a penalty.";
    if (result.ending() == Ending.NO_MINIMUM
        || (unheld && objective.bounds().isNone() && result.value() < 0.99 * oneError)) {
      return Optional.of(
          Message.warning(
              Concern.Kind.SEPARABLE.alone(),
              "The classes are separable: the features tell them apart without error, so no finite optimum exists and the size of the coefficients is arbitrary.{}"
                  + cure,
              strongest(result.point())));
    }
    boolean mayGrow = unheld || coordinates.hasUnpenalisedColumn();
    if (!mayGrow || drift == Drift.NONE || result.ending() == Ending.MAX_ITERATIONS) {
      return Optional.empty();
    }
    String terms = mayMeasure ? separating(result.point()) : "";
    return drift == Drift.ENDED && terms.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.warning(
                Concern.Kind.SEPARABLE.alone(),
                "The classes are partly separable: the features predict some rows without error, so some coefficients have no finite optimum and their size is arbitrary.{}"
                    + cure,
                terms));
  }

  /**
   * Names the features with the largest effect under complete separation, where one that leaks the
   * label stands out.
   */
  private String strongest(double[] x) {
    return IntStream.range(0, x.length)
        .filter(j -> coordinates.featureOf(j) >= 0 && x[j] != 0)
        .boxed()
        .max(Comparator.comparingDouble(j -> Math.abs(x[j])))
        .map(
            j ->
                " The strongest feature is '" + featureNames.apply(coordinates.featureOf(j)) + "'.")
        .orElse("");
  }

  /** A sentence that names the features; empty if none is found. */
  private String separating(double[] x) {
    Classes classes = coordinates.classes();
    IntPredicate held =
        index ->
            objective.penalty().holds(index)
                || objective.bounds().limit(index, classes.modelRows());
    try {
      int[] features =
          Likelihood.maximise(
                  data,
                  classes,
                  objective,
                  coordinates.toModel(x),
                  held,
                  -1,
                  RowsCheck.NONE,
                  Inquiry.PLAIN)
              .separatingFeatures();
      String names =
          Arrays.stream(features)
              .limit(FEATURES_NAMED)
              .mapToObj(index -> "'" + featureNames.apply(index) + "'")
              .collect(Collectors.joining(", "));
      String more =
          features.length > FEATURES_NAMED
              ? " and " + (features.length - FEATURES_NAMED) + " more"
              : "";
      return features.length == 0 ? "" : " They are those of " + names + more + ".";
    } catch (NoInference unnamed) {
      return "";
    }
  }
}
