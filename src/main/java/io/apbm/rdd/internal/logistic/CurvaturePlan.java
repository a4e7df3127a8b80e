package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.metric.AdaptiveMetric;
import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.workingset.WorkingSetFirst;
import io.apbm.optim.internal.workingset.WorkingSetRule;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Which curvature a fit measures, and how often: dense blocks on the head columns and the
 * intercept, and a diagonal on the other columns, the tail.
 *
 * @param head the active numbers of the head columns, ascending
 * @param tail how many columns are not in the head
 * @param coupled whether one block spans all classes, or each class has its own
 * @param sampleRate the share of the rows that the blocks see
 * @param interval outer steps between measurements
 * @param tailEntries the mean number of a row's entries that are in the tail
 * @param sparse what a pass on a working set may bring, if the fit uses one
 */
public record CurvaturePlan(
    int[] head,
    int tail,
    int coefficientRows,
    boolean coupled,
    double sampleRate,
    int interval,
    double tailEntries,
    SparsePlan sparse) {

  /** With a working set, to which the blocks are only the fallback. */
  CurvaturePlan with(SparsePlan workingSet) {
    return new CurvaturePlan(
        head, tail, coefficientRows, coupled, sampleRate, interval, tailEntries, workingSet);
  }

  /** The whole Hessian from all rows, whatever it costs. */
  public static CurvaturePlan exact(Design design) {
    int[] all = IntStream.range(0, design.columnCount()).toArray();
    return new CurvaturePlan(
        all, 0, design.coefficientRows(), design.coefficientRows() > 1, 1, 1, 0, SparsePlan.NONE);
  }

  /** Whether no part of the Hessian is left out, though rows may be sampled. */
  public boolean isWhole() {
    return tail == 0 && (coefficientRows == 1 || coupled);
  }

  public boolean isExact() {
    return isWhole() && sampleRate >= 1;
  }

  /**
   * Whether a row's squared length enters its draw. Where the block covers only the commonest
   * columns, the length says little of the row's part in it, and its curvature alone serves.
   */
  boolean drawsByLength() {
    return sampleRate < 1 && tail == 0;
  }

  public MetricRule newMetricRule(Design design) {
    if (sparse.isNone()) {
      return blocksUnderSecantPairs(design);
    }
    double[] reaches = new double[design.dimension()];
    Arrays.setAll(reaches, j -> design.reach(j % design.rowLength()));
    return new WorkingSetFirst(
        new WorkingSetRule(design.penalty(), reaches, sparse.cap()),
        blocksUnderSecantPairs(design));
  }

  private AdaptiveMetric blocksUnderSecantPairs(Design design) {
    long dimension = (long) coefficientRows * (head.length + tail);
    // The pairs are most of the driver's memory and time where the model is large.
    int memory = dimension <= 1 << 17 ? AdaptiveMetric.USUAL_MEMORY : dimension <= 1 << 21 ? 8 : 4;
    // Every sweep of coordinate descent over a tail goes through each pair as well.
    memory = design.penalty().isNone() || tail == 0 ? memory : memory / 2;

    // The more of the Hessian a measurement holds, the sooner an old pair does harm beside it.
    double shelfLife = isExact() ? 0 : isWhole() ? 1e-3 : 0.1;
    // With k correlated entries in a row, the diagonal can understate the curvature k-fold,
    // and long rows have several times the mean k. A first step that overshoots leaves rare
    // columns where the loss is flat, and takes long to undo.
    return new AdaptiveMetric(
        new AdaptiveMetric.Schedule(
            interval, shelfLife, memory, tail == 0 ? 1 : 1 + 3 * tailEntries),
        design.penalty()::isCorner);
  }

  public String describe() {
    if (!sparse.isNone()) {
      return "sparse Hessian on a working set";
    }
    String each = coefficientRows > 1 && !coupled ? " for each class" : "";
    String rows =
        sampleRate >= 1
            ? ""
            : String.format(Locale.ROOT, " of %.2g%% of the rows", 100 * sampleRate);
    if (isExact()) {
      return "exact Hessian";
    }
    if (tail == 0) {
      return (each.isEmpty() ? "Hessian" : "Hessian block" + each) + rows + ", under secant pairs";
    }
    String block =
        head.length == 0 ? "" : " with a block on the " + head.length + " commonest columns" + each;
    return "Hessian diagonal" + block + ", under secant pairs";
  }
}
