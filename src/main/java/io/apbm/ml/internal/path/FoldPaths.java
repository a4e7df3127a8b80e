package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.ProgressListener;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.logistic.SharedPasses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Traces one path on all rows and one without each fold, in shared passes, and scores each of the
 * latter on its fold.
 *
 * @param withoutFolds for each fold, the rest of the rows
 * @param warn is called from several threads
 */
record FoldPaths(
    LogisticProblem problem,
    TrainingInput input,
    LogisticOracle.Data all,
    List<LogisticOracle.Data> withoutFolds,
    boolean byAuc,
    Consumer<Message> warn) {
  /** More fits than this in one pass gain little. */
  private static final int MOST_THREADS = 12;

  List<FittedPath.Entry> trace(PathValues regParams, double[] l1Shares, ProgressListener listener) {
    SideBySide fits = new SideBySide(listener);
    List<FittedPath.Entry> points = new ArrayList<>();
    try (PathFits path = new PathFits(problem, input, all, fits)) {
      for (double l1Share : Arrays.stream(l1Shares).distinct().toArray()) {
        double[] values = regParams.on(path, l1Share);
        int threads = Math.min(Math.min(MOST_THREADS, 1 + withoutFolds.size()), path.fitsInHeap());
        try (SharedPasses shared = new SharedPasses(all, path.classes(), threads)) {
          points.addAll(traceTogether(values, l1Share, fits, shared, threads));
        }
      }
    }
    return points;
  }

  /** The path on all rows has seat 0, and the folds have the further seats. */
  private List<FittedPath.Entry> traceTogether(
      double[] values, double l1Share, SideBySide fits, SharedPasses shared, int threads) {
    List<Solution> onAllRows = new ArrayList<>();
    FoldScores[] scores = new FoldScores[withoutFolds.size()];
    List<Runnable> tasks = new ArrayList<>();
    tasks.add(
        () -> {
          try (PathFits path = new PathFits(problem, input, all.sharing(shared, 0), fits)) {
            onAllRows.addAll(path.trace(values, l1Share));
          }
        });
    for (int fold : IntStream.range(0, scores.length).toArray()) {
      tasks.add(
          () -> {
            LogisticOracle.Data rows = withoutFolds.get(fold).sharing(shared, 1 + fold);
            scores[fold] = scoresOnFold(new PathFits(problem, input, rows, fits), values, l1Share);
          });
    }
    fits.run(tasks, threads, shared::leave);
    return IntStream.range(0, values.length)
        .mapToObj(
            at ->
                new FittedPath.Entry(
                    onAllRows.get(at),
                    Arrays.stream(scores).mapToDouble(fold -> fold.losses()[at]).toArray(),
                    Arrays.stream(scores)
                        .filter(fold -> byAuc)
                        .mapToDouble(fold -> fold.aucs()[at])
                        .toArray()))
        .toList();
  }

  /** Of each value of regParam, on one fold. */
  private record FoldScores(double[] losses, double[] aucs) {}

  private FoldScores scoresOnFold(PathFits path, double[] values, double l1Share) {
    try (path) {
      List<Solution> fits = path.trace(values, l1Share);
      if (fits.stream().anyMatch(fit -> fit.outcome().separable())) {
        warn.accept(
            Message.warning(
                Concern.Kind.SEPARABLE.alone(),
                "Without some fold the classes are separable, wholly or in part, so the losses of the weakest penalties are arbitrary."));
      } else if (!fits.stream().allMatch(fit -> fit.outcome().result().converged())) {
        warn.accept(
            Message.warning(
                Concern.Kind.NOT_CONVERGED.alone(),
                "Some fits to the folds have not converged, so their losses may be off. Raise --max-iter."));
      }
      double[] losses = path.heldOutLosses(fits);
      if (Double.isNaN(losses[0])) {
        throw new IllegalArgumentException(
            "Some fold holds no row of a class that the others have. Use fewer folds.");
      }
      double[] aucs = byAuc ? path.heldOutAucs(fits) : new double[0];
      if (Arrays.stream(aucs).anyMatch(Double::isNaN)) {
        throw new IllegalArgumentException(
            "Some fold holds rows of one class only, and so has no AUC. Use fewer folds.");
      }
      return new FoldScores(losses, aucs);
    }
  }
}
