package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.ProgressListener;
import io.apbm.rdd.internal.cache.FoldDealer;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.logistic.SharedPasses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * By cross-validation. Each path is fitted to all rows, and once more without each fold.
 *
 * @param folds 0 for the default
 * @param foldCol empty to stratify by class
 * @param oneStandardError whether to keep that point, and not the best
 */
public record ByFolds(
    PathValues regParams,
    double[] l1Shares,
    int folds,
    String foldCol,
    boolean byAuc,
    boolean oneStandardError)
    implements Tuning {
  private static final int USUAL_FOLDS = 5;

  /** A column with no more values than this is taken to number the folds. */
  private static final int MOST_NUMBERED_FOLDS = 20;

  /** More fits than this in one pass gain little. */
  private static final int MOST_THREADS = 12;

  @Override
  public ReadOptions keyed(ReadOptions options, long seed) {
    return options.withSplitKeys(
        foldCol.isEmpty() ? SplitKeys.Basis.ROW : SplitKeys.Basis.GROUP, foldCol, seed);
  }

  @Override
  public FittedPath fit(LogisticProblem problem, TrainingInput whole, ProgressListener listener) {
    LogisticOracle.Data all = problem.measure(whole, Subset.ALL);
    TrainingInput input = PathFits.withClassesOf(all, whole, problem.objective());
    List<LogisticOracle.Data> measured =
        deal(all, input.columns().hasTrials()).stream()
            .map(fold -> problem.measure(input, Subset.without(fold)))
            .toList();
    Set<Message> warnings = new ConcurrentSkipListSet<>(Comparator.comparing(Message::toString));
    measured.forEach(
        training -> checkClasses(all, training, input.classNames()).ifPresent(warnings::add));

    SideBySide fits = new SideBySide(listener);
    List<FittedPath.Entry> points = new ArrayList<>();
    try (PathFits path = new PathFits(problem, input, all, fits)) {
      for (double l1Share : Arrays.stream(l1Shares).distinct().toArray()) {
        double[] values = regParams.on(path, l1Share);
        int threads = Math.min(Math.min(MOST_THREADS, 1 + measured.size()), path.fitsInHeap());
        try (SharedPasses shared = new SharedPasses(all, path.classes(), threads)) {
          IntFunction<PathFits> seated =
              seat ->
                  new PathFits(
                      problem,
                      input,
                      (seat == 0 ? all : measured.get(seat - 1)).sharing(shared, seat),
                      fits);
          points.addAll(
              trace(
                  seated,
                  measured.size(),
                  values,
                  l1Share,
                  warnings,
                  tasks -> fits.run(tasks, threads, shared::leave)));
        }
      }
    }
    FittedPath.Entry chosen =
        oneStandardError ? FittedPath.oneStandardError(points) : FittedPath.best(points);
    return new FittedPath(points, chosen, chosen.fit(), List.copyOf(warnings));
  }

  /** One path on all rows, in seat 0, and one without each fold, in the further seats. */
  private List<FittedPath.Entry> trace(
      IntFunction<PathFits> seated,
      int count,
      double[] values,
      double l1Share,
      Set<Message> warnings,
      Consumer<List<Runnable>> runner) {
    List<Solution> onAllRows = new ArrayList<>();
    FoldScores[] scores = new FoldScores[count];
    List<Runnable> tasks = new ArrayList<>();
    tasks.add(
        () -> {
          try (PathFits path = seated.apply(0)) {
            onAllRows.addAll(path.trace(values, l1Share));
          }
        });
    IntStream.range(0, count)
        .forEach(
            fold ->
                tasks.add(
                    () ->
                        scores[fold] =
                            scoresOnFold(seated.apply(1 + fold), values, l1Share, warnings)));
    runner.accept(tasks);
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

  /** Of all rows. */
  public List<Fold> deal(LogisticOracle.Data all, boolean hasTrials) {
    // A row of trials is of both classes, and goes to one fold whole.
    FoldDealer dealer =
        foldCol.isEmpty() && !hasTrials
            ? FoldDealer.stratified(all.tiles(), all.statistics().labels().keys())
            : FoldDealer.ofGroups(all.tiles());
    int units = dealer.units();
    int count =
        folds > 0
            ? folds
            : !foldCol.isEmpty() && units <= MOST_NUMBERED_FOLDS ? Math.max(2, units) : USUAL_FOLDS;
    if (units < count) {
      String has =
          foldCol.isEmpty()
              ? "The number of rows is "
              : "The number of different values in '" + foldCol + "' is ";
      throw new IllegalArgumentException(
          has + units + ", which is too few for " + count + " folds.");
    }
    return dealer.deal(count);
  }

  private static Optional<Message> checkClasses(
      LogisticOracle.Data all, LogisticOracle.Data training, IntFunction<String> names) {
    int[] known = training.statistics().labels().keys();
    int[] lost =
        Arrays.stream(all.statistics().labels().keys())
            .filter(label -> Arrays.binarySearch(known, label) < 0)
            .toArray();
    if (lost.length > 0 && known.length == 1) {
      throw new IllegalArgumentException(
          "All rows of class "
              + names.apply(lost[0])
              + " are in one fold, which leaves a single class to train on. Each class needs rows in two folds or more.");
    }
    return Arrays.stream(lost)
        .mapToObj(
            label ->
                Message.warning(
                    Concern.Kind.MISSING_CLASS.alone(),
                    "All rows of class {} are in one fold, so the losses do not show how well it is predicted.",
                    names.apply(label)))
        .findFirst();
  }

  /** Of each value of regParam, on one fold. */
  private record FoldScores(double[] losses, double[] aucs) {}

  private FoldScores scoresOnFold(
      PathFits path, double[] values, double l1Share, Set<Message> warnings) {
    try (path) {
      List<Solution> fits = path.trace(values, l1Share);
      if (fits.stream().anyMatch(fit -> fit.outcome().separable())) {
        warnings.add(
            Message.warning(
                Concern.Kind.SEPARABLE.alone(),
                "Without some fold the classes are separable, wholly or in part, so the losses of the weakest penalties are arbitrary."));
      } else if (!fits.stream().allMatch(fit -> fit.outcome().result().converged())) {
        warnings.add(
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
