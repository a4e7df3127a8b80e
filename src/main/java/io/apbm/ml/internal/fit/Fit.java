package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.CoefficientOverflow;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.NearDependence;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.Method;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.Ending;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.ProofSearch;
import io.apbm.rdd.internal.data.Shear;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One fit on rows that are already cached: it joins the objective, the oracle and the solver. */
public final class Fit {
  private final LogisticOracle.Data data;
  private final Statistics statistics;
  private final Objective objective;
  private final Search search;
  private final Classes classes;
  private final TrainingInput input;
  private final List<Message> warnings = new ArrayList<>();

  public Fit(TrainingInput input, LogisticOracle.Data data, Objective objective, Search search) {
    this.data = data;
    this.objective = objective;
    this.search = search;
    statistics = data.statistics();
    classes = Classes.of(statistics, input.declaredClasses(), objective, input.columns().label());

    this.input = input;
  }

  public int classCount() {
    return classes.count();
  }

  public Outcome run(@Nullable Coefficients initial, Consumer<PassRecord> listener) {
    Advice.onEmptyClasses(classes).ifPresent(warnings::add);
    if (classes.present().length == 1) {
      warnings.add(Advice.ONE_LABEL);
    }
    if (classes.present().length == 1
        && objective.fitIntercept()
        && objective.bounds().areUnset()) {
      return withoutSearch(Coefficients.certainOf(classes, statistics.features()), 0);
    }
    Coordinates coordinates =
        new Coordinates(
            statistics,
            classes,
            objective,
            !objective.penalty().isNone() && search.method() == Method.AUTO);
    if (classes.multinomial() && classes.count() == 1) {
      // The one class has the probability 1 in any model, which leaves the penalty to minimise.
      double[] least = coordinates.penalty().clip(new double[coordinates.design().dimension()]);
      double[] ridge = coordinates.design().fullRidge();
      double squares =
          IntStream.range(0, least.length).mapToDouble(j -> ridge[j] * least[j] * least[j]).sum();
      return withoutSearch(
          coordinates.toModel(least), squares / 2 + coordinates.penalty().at(least));
    }

    Optional<FitCheckpoints> checkpoints =
        FitCheckpoints.of(input.hadoop(), data, objective, search, coordinates);
    State start =
        checkpoints
            .flatMap(folder -> folder.latest(text -> warn(Concern.Kind.CHECKPOINT, text)))
            .map(
                saved ->
                    saved.mapped(coordinates::withoutCommonShift, coordinates::withoutCommonShift))
            .orElseGet(() -> State.startingAt(start(coordinates, initial)));
    Strategy strategy =
        new Strategy(
            data,
            coordinates.design(),
            search,
            start.iterations(),
            Optional.of(start.best()).filter(point -> initial != null || start.iterations() > 0));

    MethodChoice method = MethodChoice.of(search, coordinates, strategy);
    method.warnings().forEach(text -> warn(Concern.Kind.METHOD_SETTING, text));
    boolean penalised = !objective.penalty().isNone();
    try (LogisticOracle oracle =
        new LogisticOracle(data, coordinates.design(), strategy::present, search.seed())) {
      Shear shear = nearDependence(oracle, coordinates, strategy.first(), start.best());
      if (!shear.isNone()) {
        return onResiduals(shear, coordinates, initial, listener);
      }
      ProvableProblem provable =
          ProvableProblem.of(oracle, coordinates, penalised, data, search, strategy);
      ProofSearch proof =
          new ProofSearch(
              search.certify(), provable.cutsCanProve(), () -> strategy.present().hessianPasses());
      GapRule rule =
          new GapRule(
              search,
              coordinates,
              strategy,
              proof,
              penalised && !coordinates.hasUnpenalisedColumn(),
              initial != null);
      RunResult result =
          Run.minimise(
              provable.problem(),
              method.algorithm(),
              new Limits(rule, search.maxIter(), method.nullSteps()),
              new Watchers(listener, strategy, checkpoints),
              start);
      if (result.ending() == Ending.FAILED) {
        throw new IllegalStateException(
            "The fit failed: "
                + result.message()
                + ". "
                + warnings.stream().map(Message::inParams).collect(Collectors.joining(" ")));
      }
      Advice.onEnding(result, search, "--reg-param").ifPresent(warnings::add);
      Separation check = new Separation(data, objective, coordinates, input.featureNames());
      Separation.Drift drift =
          initial == null ? rule.drift() : check.afterWarmStart(rule.drift(), result.point());
      Optional<Message> separation =
          check.warning(result, drift, ProofSearch.isCheap(strategy.present().hessianPasses()));
      separation.ifPresent(warnings::add);
      return outcome(
          modelAt(result.point(), coordinates),
          result,
          new Outcome.Course(method.metric().get(), strategy.plans(), oracle.passes()),
          separation.isPresent());
    }
  }

  private Shear nearDependence(
      LogisticOracle oracle, Coordinates coordinates, Plan first, double[] start) {
    int columns = coordinates.design().columnCount();
    boolean measurable =
        search.usesPlan() && first.source() == Plan.Source.BLOCKS && first.blocks().tail() == 0;
    return measurable && Indices.where(columns, coordinates::isFree).length > 1
        ? NearDependence.find(
            data, oracle, oracle.preview(start).hessian(), coordinates, coordinates::isFree)
        : Shear.NONE;
  }

  /** It keeps no checkpoints, since a restart would not find the very same residuals. */
  private Outcome onResiduals(
      Shear shear,
      Coordinates coordinates,
      @Nullable Coefficients initial,
      Consumer<PassRecord> listener) {
    try (LogisticOracle.Data.Sheared residuals = data.sheared(shear)) {
      Outcome found =
          new Fit(
                  input,
                  residuals.rows(),
                  objective,
                  search.with(search.method(), search.certify(), ""))
              .run(
                  initial != null && coordinates.fits(initial) ? initial.into(shear) : initial,
                  listener);
      return found.with(found.coefficients().outOf(shear));
    }
  }

  private void warn(Concern.Kind kind, String text) {
    warnings.add(Message.warning(kind.alone(), "{}", text));
  }

  private Coefficients modelAt(double[] point, Coordinates coordinates) {
    try {
      return coordinates.toModel(point);
    } catch (CoefficientOverflow overflow) {
      throw overflow.naming(input.featureNames());
    }
  }

  private Outcome withoutSearch(Coefficients model, double value) {
    RunResult result =
        new RunResult(
            new double[0], value, Ending.CONVERGED, "there is one label only", 0, List.of());
    return outcome(model, result, new Outcome.Course("none", List.of(), List.of()), false);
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

  private Outcome outcome(
      Coefficients model, RunResult result, Outcome.Course course, boolean separable) {
    List<PassRecord> history = result.history();
    double gap = history.isEmpty() ? 0 : history.get(history.size() - 1).relativeGap();
    boolean proven = result.converged() && gap <= search.tol();
    return new Outcome(
        model,
        classes,
        result,
        proven,
        Outcome.Rows.of(statistics),
        course,
        separable,
        List.copyOf(warnings));
  }

  private record Watchers(
      Consumer<PassRecord> listener, Strategy strategy, Optional<FitCheckpoints> checkpoints)
      implements Observer {
    @Override
    public void onPass(PassRecord progress) {
      listener.accept(progress);
    }

    @Override
    public void onStep(Step step, Supplier<State> state) {
      strategy.afterStep(step);
      checkpoints.ifPresent(folder -> folder.write(state.get()));
    }
  }
}
