package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.List;

/**
 * Operations on whole vectors, by {@link ParallelLoops}. Only those that add to a sum, and {@link
 * #place}, change an argument.
 */
public final class Vec {
  private Vec() {}

  public static double dot(double[] a, double[] b) {
    return dot(a, b, 0, a.length);
  }

  /** Over the indices from the first up to the end. */
  public static double dot(double[] a, double[] b, int first, int end) {
    return ParallelLoops.sum(
        end - first,
        (from, to) -> Arithmetic.BEST.dot(a, first + from, b, first + from, to - from));
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** {@code sum += factor * x}. */
  public static void addTo(double[] sum, double factor, double[] x) {
    addTo(sum, factor, x, 0, sum.length);
  }

  /** The same over the indices from the first up to the end. */
  public static void addTo(double[] sum, double factor, double[] x, int first, int end) {
    ParallelLoops.forEach(
        end - first,
        (from, to) ->
            Arithmetic.BEST.addScaled(factor, x, first + from, sum, first + from, to - from));
  }

  /** {@code a + factor * x}. */
  public static double[] plus(double[] a, double factor, double[] x) {
    return combination(new double[] {1, factor}, List.of(a, x));
  }

  /** The sum of the vectors, each times its factor. One whose factor is 0 is not read. */
  public static double[] combination(double[] factors, List<double[]> vectors) {
    double[] sum = new double[vectors.get(0).length];
    addCombination(sum, factors, vectors);
    return sum;
  }

  /** Adds their {@link #combination} to the sum, which is read once. */
  public static void addCombination(double[] sum, double[] factors, List<double[]> vectors) {
    ParallelLoops.forEach(
        sum.length,
        (from, to) -> {
          for (int i = 0; i < factors.length; i++) {
            if (factors[i] != 0) {
              Arithmetic.BEST.addScaled(factors[i], vectors.get(i), from, sum, from, to - from);
            }
          }
        });
  }

  /** The inner product of each vector with x, which is read once. */
  public static double[] dots(List<double[]> vectors, double[] x) {
    return ParallelLoops.sums(
        x.length,
        vectors.size(),
        (from, to, sums) ->
            Arrays.setAll(
                sums, i -> Arithmetic.BEST.dot(vectors.get(i), from, x, from, to - from)));
  }

  public static double[] minus(double[] a, double[] b) {
    double[] difference = new double[a.length];
    ParallelLoops.forEach(
        a.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            difference[j] = a[j] - b[j];
          }
        });
    return difference;
  }

  public static double[] scaled(double factor, double[] x) {
    double[] product = new double[x.length];
    ParallelLoops.forEach(
        x.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            product[j] = factor * x[j];
          }
        });
    return product;
  }

  public static double[] pick(double[] x, int[] indices) {
    double[] picked = new double[indices.length];
    ParallelLoops.forEach(
        indices.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            picked[i] = x[indices[i]];
          }
        });
    return picked;
  }

  /** The inverse of {@link #pick}: writes the values to their indices in the target. */
  public static void place(double[] values, int[] indices, double[] target) {
    for (int i = 0; i < indices.length; i++) {
      target[indices[i]] = values[i];
    }
  }

  public static boolean isFinite(double[] x) {
    return 0
        == ParallelLoops.sum(
            x.length,
            (from, to) -> {
              for (int j = from; j < to; j++) {
                if (!Double.isFinite(x[j])) {
                  return 1;
                }
              }
              return 0;
            });
  }

  public static double clamp(double value, double lowest, double highest) {
    return value < lowest ? lowest : value > highest ? highest : value;
  }
}
