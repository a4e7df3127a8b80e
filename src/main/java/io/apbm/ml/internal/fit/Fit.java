package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.checkpoint.CheckpointFolder;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.ConstantCuts;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.Progress;
import io.apbm.optim.ProgressListener;
import io.apbm.optim.Result;
import io.apbm.optim.Termination;
import io.apbm.optim.internal.bound.DualBound;
import io.apbm.optim.internal.bound.LowerBound;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.loop.Limits;
import io.apbm.optim.internal.loop.Observer;
import io.apbm.optim.internal.loop.Oracle;
import io.apbm.optim.internal.loop.Problem;
import io.apbm.optim.internal.loop.Run;
import io.apbm.optim.internal.loop.State;
import io.apbm.optim.internal.loop.Step;
import io.apbm.rdd.internal.data.Statistics;
import io.apbm.rdd.internal.logistic.BalancedMetric;
import io.apbm.rdd.internal.logistic.CurvaturePlan;
import io.apbm.rdd.internal.logistic.CurvaturePlanner;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One fit on rows that are already cached: it joins the objective, the oracle and the solver. */
public final class Fit {
  private final LogisticOracle.Data data;
  private final Statistics statistics;
  private final Objective objective;
  private final Search search;
  private final Classes classes;
  private final List<String> warnings = new ArrayList<>();

  public Fit(TrainingInput input, LogisticOracle.Data data, Objective objective, Search search) {
    this.data = data;
    this.objective = objective;
    this.search = search;
    statistics = data.statistics();
    classes = Classes.of(statistics, input.declaredClasses(), objective, input.columns().label());
  }

  public int classCount() {
    return classes.count();
  }

  public Outcome run(@Nullable Coefficients initial, ProgressListener listener) {
    Advice.onEmptyClasses(classes).ifPresent(warnings::add);
    if (classes.present().length == 1) {
      warnings.add(Advice.ONE_LABEL);
    }
    if (classes.multinomial()
        && classes.count() == 1
        && !(objective.fitIntercept() && objective.bounds().isNone())) {
      throw new IllegalArgumentException(
          "Every label is 0, and a multinomial model of one class has nothing to fit. Set family to auto.");
    }
    if (classes.present().length == 1 && objective.fitIntercept() && objective.bounds().isNone()) {
      Result certain =
          new Result(
              new double[0], 0, Termination.CONVERGED, "there is one label only", 0, List.of());
      return outcome(
          Coefficients.certainOf(classes, statistics.features()), certain, "none", false);
    }
    Coordinates coordinates = new Coordinates(statistics, classes, objective);
    CurvaturePlan plan =
        CurvaturePlanner.plan(
            coordinates.design(), statistics.totals(), data.blocks().rdd().getNumPartitions());
    MethodChoice method = MethodChoice.of(search, coordinates, plan);
    warnings.addAll(method.warnings());
    GapRule rule =
        new GapRule(search, coordinates, plan, objective.regParam() > 0, initial != null);
    Optional<CheckpointFolder> checkpoints = checkpoints(coordinates);
    State start =
        checkpoints
            .flatMap(folder -> folder.latest(warnings::add))
            .orElseGet(() -> State.startingAt(start(coordinates, initial)));
    Result result;
    try (LogisticOracle oracle =
        new LogisticOracle(data, coordinates.design(), plan, search.seed())) {
      result =
          Run.minimise(
              problem(oracle, coordinates),
              method.algorithm(),
              new Limits(rule, search.maxIter(), method.nullSteps()),
              new Watch(listener, checkpoints),
              start);
    }
    if (result.termination() == Termination.FAILED) {
      throw new IllegalStateException(
          "The fit failed: " + result.message() + ". " + String.join(" ", warnings));
    }
    Advice.onEnding(result, search).ifPresent(warnings::add);
    boolean separable = noteSeparation(result, rule.wasDrifting());
    return outcome(coordinates.toModel(result.point()), result, method.metric(), separable);
  }

  private double[] start(Coordinates coordinates, @Nullable Coefficients initial) {
    if (initial != null) {
      double[] point = coordinates.fits(initial) ? coordinates.toPoint(initial) : null;
      if (point != null && Vec.isFinite(point)) {
        return coordinates.penalty().clip(point);
      }
      warnings.add(Advice.UNUSABLE_START);
    }
    return coordinates.penalty().clip(coordinates.nullModel());
  }

  private Problem problem(Oracle rows, Coordinates coordinates) {
    Oracle oracle = coordinates.isBalanced() ? BalancedMetric.around(rows, classes.sets()) : rows;
    if (objective.regParam() == 0) {
      return new Problem(oracle, coordinates.penalty(), LowerBound.NONE, coordinates.noise());
    }
    ConstantCuts constants = new ConstantCuts(coordinates);
    LowerBound bound =
        new DualBound(
            coordinates.design().fullRidge(),
            coordinates.penalty(),
            constants,
            coordinates.noise());
    return new Problem(constants.tap(oracle), coordinates.penalty(), bound, coordinates.noise());
  }

  private boolean noteSeparation(Result result, boolean drifting) {
    // One row on the wrong side would alone cost its weight times log 2.
    double oneError = Math.log(2) * statistics.totals().lightest() / statistics.totals().weight();
    boolean unheld = objective.regParam() == 0;
    if (result.termination() == Termination.NO_MINIMUM
        || (unheld && objective.bounds().isNone() && result.value() < 0.99 * oneError)) {
      warnings.add(Advice.SEPARABLE);
      return true;
    }
    if (unheld && drifting && result.converged()) {
      warnings.add(Advice.PARTLY_SEPARABLE);
      return true;
    }
    return false;
  }

  private Optional<CheckpointFolder> checkpoints(Coordinates coordinates) {
    if (search.checkpointDir().isEmpty()) {
      return Optional.empty();
    }
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("rows", String.valueOf(statistics.rows()));
    identity.put("data fingerprint", Long.toHexString(statistics.fingerprint()));
    identity.put("family", classes.multinomial() ? "multinomial" : "binomial");
    identity.putAll(objective.describe());
    identity.put("coefficients", String.valueOf(coordinates.design().dimension()));
    identity.put("method", search.method().name().toLowerCase(Locale.ROOT));
    identity.put("rho", search.rho().isPresent() ? "" + search.rho().getAsDouble() : "unset");
    identity.put("beta", search.beta().isPresent() ? "" + search.beta().getAsDouble() : "unset");
    return Optional.of(
        new CheckpointFolder(
            search.checkpointDir(), data.blocks().rdd().context().hadoopConfiguration(), identity));
  }

  private Outcome outcome(Coefficients model, Result result, String metric, boolean separable) {
    return new Outcome(
        model, classes, result, statistics.rows(), metric, separable, List.copyOf(warnings));
  }

  private record Watch(ProgressListener listener, Optional<CheckpointFolder> checkpoints)
      implements Observer {
    @Override
    public void onPass(Progress progress) {
      listener.onPass(progress);
    }

    @Override
    public void onStep(Step step, Supplier<State> state) {
      checkpoints.ifPresent(folder -> folder.write(state.get()));
    }
  }
}
