package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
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
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.IntFunction;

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

    FoldPaths paths = new FoldPaths(problem, input, all, measured, byAuc, warnings::add);
    List<FittedPath.Entry> points = paths.trace(regParams, l1Shares, listener);
    FittedPath.Entry chosen =
        oneStandardError ? FittedPath.oneStandardError(points) : FittedPath.best(points);
    return new FittedPath(points, chosen, chosen.fit(), List.copyOf(warnings));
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
}
