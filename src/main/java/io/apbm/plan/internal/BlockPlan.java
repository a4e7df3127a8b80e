package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.AdaptiveMetric;
import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.model.Penalty;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Curvature as dense blocks on the head columns and the intercept, and a diagonal on the other
 * columns, the tail.
 *
 * @param head the active numbers of the head columns, ascending
 * @param tail how many columns are not in the head
 * @param coupled whether one block spans all classes, or each class has its own
 * @param sampleRate the share of the rows that the blocks see
 * @param interval outer steps between measurements
 * @param tailEntries the mean number of a row's entries that are in the tail
 * @param even whether the tail gets one curvature for all columns of a class
 */
public record BlockPlan(
    int[] head,
    int tail,
    int coefficientRows,
    boolean coupled,
    double sampleRate,
    int interval,
    double tailEntries,
    boolean even) {
  /** Even this little progress would spoil the fast convergence of an exact Hessian. */
  private static final double SETTLED_EXACTLY = 1e-6;

  /** A mean over the columns changes little. */
  private static final double SETTLED_EVENLY = 1e-3;

  /** The whole Hessian from all rows, whatever it costs. */
  public static BlockPlan exact(int columns, int coefficientRows) {
    return new BlockPlan(
        IntStream.range(0, columns).toArray(),
        0,
        coefficientRows,
        coefficientRows > 1,
        1,
        1,
        0,
        false);
  }

  /** Whether no part of the Hessian is left out, though rows may be sampled. */
  public boolean isWhole() {
    return tail == 0 && (coefficientRows == 1 || coupled);
  }

  /** Whether no column is in a block, so that no products of columns are needed. */
  public boolean isDiagonal() {
    return head.length == 0 && tail > 0;
  }

  public boolean isExact() {
    return isWhole() && sampleRate >= 1;
  }

  /**
   * Whether a row's squared length enters its draw. Where the block covers only the commonest
   * columns, the length says little of the row's part in it, and its curvature alone serves.
   */
  public boolean drawsByLength() {
    return sampleRate < 1 && tail == 0;
  }

  AdaptiveMetric.Schedule schedule(Penalty penalty) {
    int memory = secantMemory(!penalty.isNone() && tail > 0);
    // The more of the Hessian a measurement holds, the sooner an old pair does harm beside it.
    double shelfLife = isExact() ? 0 : isWhole() ? 1e-3 : even ? Double.POSITIVE_INFINITY : 0.1;
    // With k correlated entries in a row, the diagonal can understate the curvature k-fold,
    // and long rows have several times the mean k. A first step that overshoots leaves rare
    // columns where the loss is flat, and takes long to undo.
    return new AdaptiveMetric.Schedule(
        interval,
        shelfLife,
        new SecantMemory.Keeping(memory, even),
        1 + 3 * tailEntries,
        isExact() ? SETTLED_EXACTLY : even ? SETTLED_EVENLY : AdaptiveMetric.SETTLED);
  }

  /**
   * The pairs are most of the driver's memory and time where the model is large. Every sweep of
   * coordinate descent goes through each of them, so it gets half as many. Those of an even plan
   * are conjugate, and few serve nearly as well.
   */
  int secantMemory(boolean swept) {
    long dimension = (long) coefficientRows * (head.length + tail);
    int memory =
        dimension <= 1 << 17
            ? AdaptiveMetric.USUAL_MEMORY
            : dimension <= 1 << (even ? 19 : 21) ? 8 : 4;
    return swept ? memory / 2 : memory;
  }

  String kind() {
    return isWhole()
        ? "whole"
        : tail == 0 ? "classes" : head.length > 0 ? "head" : even ? "even" : "diagonal";
  }

  String describe() {
    if (even) {
      return "mean of the Hessian diagonal, under secant pairs";
    }
    if (isExact()) {
      return "exact Hessian";
    }
    String each = coefficientRows > 1 && !coupled ? " for each class" : "";
    if (tail == 0) {
      String rows =
          sampleRate >= 1
              ? ""
              : String.format(Locale.ROOT, " of %.2g%% of the rows", 100 * sampleRate);
      return (each.isEmpty() ? "Hessian" : "Hessian block" + each) + rows + ", under secant pairs";
    }
    String block =
        head.length == 0 ? "" : " with a block on the " + head.length + " commonest columns" + each;
    return "Hessian diagonal" + block + ", under secant pairs";
  }
}
