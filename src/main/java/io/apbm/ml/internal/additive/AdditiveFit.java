package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.Advice;
import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.optim.ProgressListener;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.GridRows;
import io.apbm.rdd.internal.additive.HessianLayout;
import io.apbm.rdd.internal.additive.NodePass;
import io.apbm.rdd.internal.additive.RowChance;
import io.apbm.rdd.internal.additive.Side;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * Fits an additive model to cached rows. Short APBM fits alternate with updates of the strengths
 * and searches for pairs. The last fit, at fixed strengths, is proven.
 */
public final class AdditiveFit {
  /** The cells of a number in a pair. A category keeps twice as many levels. */
  private static final int PAIR_CELLS = 8;

  private static final int SEARCHES = 2;

  /** With more columns, only those with the largest effects are searched. */
  private static final int MOST_SEARCHED = 100;

  /**
   * Far from the optimum the quadratic model says little of the strengths, so these rounds keep
   * them.
   */
  private static final int WARM_UP = 2;

  /** Of the strengths in each round, which need no pass. */
  private static final int UPDATES = 3;

  /** The steps of a round, where one in the whole Hessian is not to be had. */
  private static final int BLOCK_STEPS = 3;

  /**
   * A round that gains less of the summed loss ends the updates: before a search for pairs, and in
   * the end.
   */
  private static final double ROUGHLY_SETTLED = 0.5;

  private static final double SETTLED = 0.02;

  /** Beyond this summed loss, those limits grow in proportion. */
  private static final double LARGE_LOSS = 10_000;

  /**
   * After a round that gains less than this share, a Hessian from a sample has changed by less than
   * its noise, and is kept.
   */
  private static final double STEADY = 0.02;

  /** This number of steps ends the updates too. */
  private static final int MOST_STEPS = 12;

  private final AdditiveProblem problem;
  private final LogisticOracle.Data data;
  private final Optional<AdditiveCheckpoints> checkpoints;
  private final PassLog log;
  private final double[] classWeights;

  /** Of the rows, by column and node. */
  private final double[][] weights;

  private final List<Summand> summands = new ArrayList<>();
  private final List<int[]> pairs = new ArrayList<>();
  private final List<Message> warnings = new ArrayList<>();
  private AdditiveLoss loss;
  private int rounds;
  private int searches;

  private AdditiveFit(
      AdditiveProblem problem,
      LogisticOracle.Data data,
      Optional<AdditiveCheckpoints> checkpoints,
      ProgressListener listener) {
    this.problem = problem;
    this.data = data;
    this.checkpoints = checkpoints;
    log = new PassLog(listener);
    classWeights = new double[Math.max(2, problem.coefficientRows())];
    Moments labels = data.statistics().labels();
    IntStream.range(0, labels.size())
        .forEach(at -> classWeights[labels.keys()[at]] = labels.weight(at));
    weights = weightsAtNodes(problem, data);
    summands.add(Summand.intercept(classWeights, problem.coefficientRows()));
    for (int column = 0; column < weights.length; column++) {
      if (problem.columns().get(column).role() != Predictor.Role.PAIRS_ONLY) {
        summands.add(
            Summand.of(
                column,
                problem.columns().get(column),
                weights[column],
                data.statistics().columns(),
                problem.coefficientRows()));
      }
    }
    Optional<AdditiveCheckpoints.Stage> saved =
        checkpoints.flatMap(
            folder ->
                folder.latest(
                    text ->
                        warnings.add(
                            Message.warning(Concern.Kind.CHECKPOINT.alone(), "{}", text))));
    saved.map(AdditiveCheckpoints.Stage::pairs).orElse(problem.pairs()).forEach(this::addPair);
    loss = newLoss();
    UsageException.refuseIf(
        loss.summands.isTooLarge(),
        "The effects of {} are too large for the driver. Use fewer columns, knots or pairs.",
        Text.count(classWeights.length, "class"));
    saved.ifPresent(this::resume);
  }

  /** The rows are those that {@link TrainingInput#rows} gave. */
  public static AdditiveSolution of(
      AdditiveProblem problem,
      TrainingInput input,
      LogisticOracle.Data rows,
      ProgressListener listener) {
    AdditiveFit fit =
        new AdditiveFit(
            problem,
            rows,
            AdditiveCheckpoints.of(problem, rows.statistics(), input.hadoop()),
            listener);
    return fit.solution(fit.run());
  }

  /**
   * The mean loss on the other rows, of a model whose strengths, pairs and coefficients come from
   * these.
   */
  public static double heldOutLoss(
      AdditiveProblem problem, LogisticOracle.Data rows, ProgressListener listener) {
    AdditiveFit fit = new AdditiveFit(problem, rows, Optional.empty(), listener);
    RunResult result = fit.run();
    return fit.loss.heldOut(result.point());
  }

  private static double[][] weightsAtNodes(AdditiveProblem problem, LogisticOracle.Data data) {
    Grid[] grids = new Grid[problem.columns().size()];
    for (int column = 0; column < grids.length; column++) {
      Axis axis = problem.columns().get(column).axis();
      grids[column] =
          axis == null
              ? Grid.INTERCEPT
              : Grid.of(Side.of(column, axis.nodes(), axis.interpolates()));
    }
    var query =
        new NodePass.Query(
            new HessianLayout(grids, 1, new int[1], false),
            data.subset(),
            new double[0],
            new double[0],
            new RowChance(0, true));
    double[] sums = NodePass.run(data.tiles(), query, "APBM: count the rows at the knots");
    int[] starts = GridRows.starts(grids, Grid::nodes);
    return IntStream.range(0, grids.length)
        .mapToObj(
            at ->
                Arrays.copyOfRange(
                    sums, NodePass.GRADIENT + starts[at], NodePass.GRADIENT + starts[at + 1]))
        .toArray(double[][]::new);
  }

  private AdditiveLoss newLoss() {
    return new AdditiveLoss(
        new Summands(summands, problem, data.tiles().resources().taskBytes()),
        data,
        problem,
        weights,
        log::onJob);
  }

  private PairSide side(int column, int cells) {
    return PairSide.of(column, problem.columns().get(column), weights[column], cells);
  }

  private void addPair(int[] columns) {
    pairs.add(columns);
    summands.add(
        Summand.pair(
            side(columns[0], PAIR_CELLS), side(columns[1], PAIR_CELLS), problem.coefficientRows()));
  }

  private void resume(AdditiveCheckpoints.Stage stage) {
    rounds = stage.rounds();
    searches = stage.searches();
    loss.summands.moveTo(stage.point());
    loss.summands.setStrengths(stage.strengths());
  }

  private RunResult run() {
    while (searches < SEARCHES
        && problem.columns().stream().filter(Predictor::searched).count() > 1) {
      settle(ROUGHLY_SETTLED);
      searches = addsPairs() ? searches + 1 : SEARCHES;
    }
    settle(SETTLED);
    return new RidgeFit(loss, finalStrengths(), problem.search()).prove(log);
  }

  /** The updates would undo the user's factors, so those come last. */
  private double[] finalStrengths() {
    return loss.summands.each(
        (summand, at) -> {
          double factor =
              Arrays.stream(summand.columns())
                  .mapToDouble(column -> problem.columns().get(column).penaltyFactor())
                  .max()
                  .orElse(1);
          return Math.max(Summand.LEAST_STRENGTH, factor * summand.strengths()[at]);
        });
  }

  private void settle(double enough) {
    int steps = loss.summands.areCoupled() ? 1 : BLOCK_STEPS;
    int most = MOST_STEPS / steps;
    boolean measures = true;
    for (int round = 0; round < most; round++) {
      boolean updates = rounds * steps >= WARM_UP && loss.knows(loss.summands.point());
      for (int update = 0; updates && update < UPDATES; update++) {
        Cut here = loss.at(loss.summands.point(), false);
        Posterior posterior = posterior(loss.summands.strengths());
        Strengths.update(loss.summands, posterior, posterior.mode(here.point(), here.slope()));
      }
      RunResult result =
          new RidgeFit(loss, loss.summands.strengths(), problem.search())
              .advance(steps, measures, log);
      rounds++;

      checkpoints.ifPresent(
          folder ->
              folder.write(
                  new AdditiveCheckpoints.Stage(
                      rounds, searches, pairs, loss.summands.strengths(), result.point())));
      double gain = (result.history().get(0).value() - result.value()) * loss.weight();
      double summed = result.value() * loss.weight();
      if (updates && gain < enough * Math.max(1, summed / LARGE_LOSS)) {
        return;
      }
      measures = !loss.curvature().sampled() || gain > STEADY * summed;
    }
  }

  private Posterior posterior(double[] strengths) {
    double[] point = loss.summands.point();
    Penalty bounds = loss.summands.bounds();
    return new Posterior(loss.curvature(), strengths, at -> bounds.isCorner(at, point[at]));
  }

  private boolean addsPairs() {
    double[] sizes = sizesOfEffects();
    List<PairSide> sides =
        IntStream.range(0, weights.length)
            .filter(column -> problem.columns().get(column).searched())
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -sizes[column]))
            .limit(MOST_SEARCHED)
            .sorted()
            .map(column -> side(column, PairSearch.CELLS))
            .filter(side -> side.basis().size() > 0)
            .toList();
    BiPredicate<Integer, Integer> isKnown =
        (first, second) ->
            pairs.stream().anyMatch(pair -> Set.of(pair[0], pair[1]).equals(Set.of(first, second)));
    int before = pairs.size();
    for (int[] pair :
        PairSearch.find(
            loss.summands, sides, isKnown, data, classWeights, problem.search().seed())) {
      addPair(pair);
      if (newLoss().summands.isTooLarge()) {
        pairs.remove(pairs.size() - 1);
        summands.remove(summands.size() - 1);
      }
    }
    loss = pairs.size() > before ? newLoss() : loss;
    return pairs.size() > before;
  }

  /** For each column, the norm of its coefficients. One that is only for pairs follows its line. */
  private double[] sizesOfEffects() {
    double[] sizes = new double[weights.length];
    summands.stream()
        .filter(summand -> summand.columns().length == 1)
        .forEach(summand -> sizes[summand.columns()[0]] = Vec.norm(summand.coefficients()));
    Arrays.setAll(
        sizes,
        at ->
            problem.columns().get(at).role() == Predictor.Role.PAIRS_ONLY
                ? sizes[at - 1]
                : sizes[at]);
    return sizes;
  }

  private AdditiveSolution solution(RunResult result) {
    Summands all = loss.summands;
    Posterior posterior = posterior(finalStrengths());
    double[] intercepts = summands.get(0).coefficients().clone();
    List<AdditiveSolution.Fitted> effects =
        IntStream.range(1, all.all.size())
            .mapToObj(at -> AdditiveSolution.fitted(all, at, posterior, intercepts))
            .toList();
    String metric =
        (all.areCoupled()
                ? "the Hessian of the effects"
                : Text.count(loss.curvature().blocks().size(), "block")
                    + " of the Hessian of the effects")
            + (loss.curvature().sampled() ? ", from a sample of the rows" : "");
    Advice.onEnding(result, problem.search(), "--penalty-factor").ifPresent(warnings::add);
    return new AdditiveSolution(
        effects,
        intercepts,
        log.whole(result),
        new Outcome.Course(metric, List.of(), log.jobs()),
        all.layout.isOneRun(),
        List.copyOf(warnings));
  }
}
