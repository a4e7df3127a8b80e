package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Minimises a small convex quadratic over weights that are not negative and sum to one. */
public final class SimplexQp {
  private SimplexQp() {}

  /**
   * An active-set method.
   *
   * @param q the Hessian, which may be singular. If it is near overflow, the start is returned.
   * @param start weights on the simplex
   * @param slopeAtStart the gradient there
   */
  public static double[] minimise(double[][] q, double[] start, double[] slopeAtStart) {
    double[] weights = start.clone();
    if (!Arrays.stream(q).allMatch(row -> Vec.norm(row) < 1e100)) {
      return weights;
    }
    double[] slope = slopeAtStart.clone();
    boolean bestOnFace = false;
    for (int round = 0; round < 10 * weights.length; round++) {
      int pivot = argMax(weights);
      int lowest = argMax(Vec.scaled(-1, slope));
      if (bestOnFace && (weights[lowest] > 0 || slope[lowest] >= slope[pivot])) {
        break;
      }
      int entering = bestOnFace ? lowest : -1;
      int[] face =
          IntStream.range(0, weights.length)
              .filter(i -> i != pivot && (weights[i] > 0 || i == entering))
              .toArray();
      double[] direction = newtonDirection(q, slope, face, pivot);
      double length = 1;
      int leaving = -1;
      for (int i = 0; i < weights.length; i++) {
        if (weights[i] + length * direction[i] < 0) {
          length = weights[i] / -direction[i];
          leaving = i;
        }
      }
      if (!(length > 0) || !Vec.isFinite(direction)) {
        break;
      }
      for (int i = 0; i < weights.length; i++) {
        weights[i] = i == leaving ? 0 : Math.max(0, weights[i] + length * direction[i]);
        slope[i] += length * Vec.dot(q[i], direction);
      }
      bestOnFace = leaving < 0;
    }
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    return Vec.scaled(1 / sum, weights);
  }

  /** The step to the minimum on a face, where the pivot's weight makes up for the others. */
  private static double[] newtonDirection(double[][] q, double[] slope, int[] face, int pivot) {
    double[][] reduced = new double[face.length][face.length];
    double[] descent = new double[face.length];
    for (int a = 0; a < face.length; a++) {
      int i = face[a];
      descent[a] = slope[pivot] - slope[i];
      for (int b = 0; b < face.length; b++) {
        reduced[a][b] = q[i][face[b]] - q[i][pivot] - q[pivot][face[b]] + q[pivot][pivot];
      }
      // These differences can cancel to zero. A floor under the curvature then sends the step to an
      // edge of the simplex.
      double floor = 1e-14 * (q[i][i] + q[pivot][pivot]) + 1e-9 * Math.abs(descent[a]) + 1e-300;
      reduced[a][a] = Math.max(0, reduced[a][a]) + floor;
    }
    double[] step = Cholesky.damped(reduced).solve(descent);
    double[] direction = new double[slope.length];
    for (int a = 0; a < face.length; a++) {
      direction[face[a]] = step[a];
      direction[pivot] -= step[a];
    }
    return direction;
  }

  private static int argMax(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] ? i : best;
    }
    return best;
  }
}
