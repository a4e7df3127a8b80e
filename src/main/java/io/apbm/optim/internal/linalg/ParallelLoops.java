package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Runs a loop over a long vector on all of the driver's cores, in stretches of a fixed number of
 * indices. A stretch stays in the cache, so several steps on it cost one trip to memory. The
 * stretches are the same on any machine, and so is the rounding of a sum.
 */
public final class ParallelLoops {
  /** A few vectors of this many doubles fit in a core's own cache. */
  static final int LENGTH = 1 << 13;

  /** Fewer stretches than this run on the calling thread, since waking another takes longer. */
  static final int FEWEST_SHARED = 8;

  /** Works on the indices from one up to another. */
  @FunctionalInterface
  public interface Loop {
    void run(int from, int to);
  }

  /** The same, with a number as its result. */
  @FunctionalInterface
  public interface Reduction {
    double over(int from, int to);
  }

  /** The same, which adds to several sums. */
  @FunctionalInterface
  public interface Accumulation {
    void add(int from, int to, double[] sums);
  }

  private ParallelLoops() {}

  private static int count(int length) {
    return (int) ((length + LENGTH - 1L) / LENGTH);
  }

  public static void forEach(int length, Loop loop) {
    int count = count(length);
    if (count < FEWEST_SHARED) {
      for (int from = 0; from < length; from += LENGTH) {
        loop.run(from, Math.min(length, from + LENGTH));
      }
    } else {
      IntStream.range(0, count)
          .parallel()
          .forEach(at -> loop.run(at * LENGTH, (int) Math.min(length, (at + 1L) * LENGTH)));
    }
  }

  /** Combines the stretches' results in their order, from a start. */
  public static double reduce(
      int length, double start, DoubleBinaryOperator combine, Reduction reduction) {
    double[] results = new double[count(length)];
    forEach(length, (from, to) -> results[from / LENGTH] = reduction.over(from, to));
    return Arrays.stream(results).reduce(start, combine);
  }

  public static double sum(int length, Reduction reduction) {
    return length <= LENGTH ? reduction.over(0, length) : reduce(length, 0, Double::sum, reduction);
  }

  /**
   * For a sum that is taken once in a fit. One that every step takes is faster with a loop of its
   * own.
   */
  public static double sumOf(int length, IntToDoubleFunction term) {
    return sum(
        length,
        (from, to) -> {
          double sum = 0;
          for (int j = from; j < to; j++) {
            sum += term.applyAsDouble(j);
          }
          return sum;
        });
  }

  /** As {@link Indices#where}. */
  public static int[] where(int length, IntPredicate test) {
    if (count(length) < FEWEST_SHARED) {
      return Indices.where(length, test);
    }
    int[][] parts = new int[count(length)][];
    forEach(length, (from, to) -> parts[from / LENGTH] = Indices.where(from, to, test));
    int[] passed = new int[Arrays.stream(parts).mapToInt(part -> part.length).sum()];
    int at = 0;
    for (int[] part : parts) {
      System.arraycopy(part, 0, passed, at, part.length);
      at += part.length;
    }
    return passed;
  }

  /** So many sums at once. */
  public static double[] sums(int length, int width, Accumulation accumulation) {
    double[][] parts = new double[count(length)][width];
    forEach(length, (from, to) -> accumulation.add(from, to, parts[from / LENGTH]));
    double[] sums = new double[width];
    for (double[] part : parts) {
      Arithmetic.BEST.addScaled(1, part, 0, sums, 0, width);
    }
    return sums;
  }
}
