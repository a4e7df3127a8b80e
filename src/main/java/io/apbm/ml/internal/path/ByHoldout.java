package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.optim.ProgressListener;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/** By the loss on this share of the rows. With none held out, the weakest penalty is kept. */
public record ByHoldout(PathValues regParams, double share) implements Tuning {
  public static final double USUAL_SHARE = 0.2;

  @Override
  public ReadOptions keyed(ReadOptions options, long seed) {
    return share > 0 ? options.withSplitKeys(SplitKeys.Basis.CONTENT, "", seed) : options;
  }

  @Override
  public FittedPath fit(LogisticProblem problem, TrainingInput input, ProgressListener listener) {
    LogisticOracle.Data all = problem.measure(input, Subset.ALL);
    LogisticOracle.Data rows =
        share > 0 ? problem.measure(input, Subset.without(Fold.ofShare(share))) : all;

    List<FittedPath.Entry> points =
        trace(
            problem,
            input,
            all,
            rows,
            listener,
            (path, fits) -> share > 0 ? path.heldOutLosses(fits) : new double[0]);
    if (share > 0 && Double.isNaN(points.get(0).loss())) {
      throw new IllegalArgumentException(
          "No row was held out, so regParam cannot be chosen. Hold out a larger share.");
    }
    FittedPath.Entry best = share > 0 ? FittedPath.best(points) : points.get(points.size() - 1);
    return new FittedPath(
        points,
        best,
        Solution.of(
            best.fit().problem().keptIn("all"), input, all, best.fit().coefficients(), listener),
        List.of());
  }

  /** By the loss on other rows, in packed blocks. The fit that is kept has not seen them. */
  public FittedPath validatedOn(
      JavaRDD<Object[]> blocks,
      LogisticProblem problem,
      TrainingInput input,
      ProgressListener listener) {
    LogisticOracle.Data all = problem.measure(input, Subset.ALL);
    List<FittedPath.Entry> points =
        trace(problem, input, all, all, listener, (path, fits) -> path.lossesOn(blocks, fits));
    FittedPath.Entry best = FittedPath.best(points);
    return new FittedPath(points, best, best.fit(), List.of());
  }

  /** The fits to these rows, each with the loss that the judge gives it, if any. */
  private List<FittedPath.Entry> trace(
      LogisticProblem problem,
      TrainingInput input,
      LogisticOracle.Data all,
      LogisticOracle.Data rows,
      ProgressListener listener,
      BiFunction<PathFits, List<Solution>, double[]> judge) {
    double l1Share = problem.penalty().l1Share();
    try (PathFits path =
        new PathFits(
            problem, PathFits.withClassesOf(all, input, problem.objective()), rows, listener)) {
      List<Solution> fits = path.trace(regParams.on(path, l1Share), l1Share);
      double[] losses = judge.apply(path, fits);
      return IntStream.range(0, fits.size())
          .mapToObj(
              at ->
                  new FittedPath.Entry(
                      fits.get(at),
                      losses.length == 0 ? losses : new double[] {losses[at]},
                      new double[0]))
          .toList();
    }
  }
}
