package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Laplace's approximation of the coefficients' covariance, {@code (H + S)^-1}, as far as the
 * Hessian's blocks reach.
 */
final class Posterior {
  /** A strength that holds a coefficient where it is. */
  private static final double PINNED = 1e12;

  /**
   * The move of a coefficient, in log-odds, up to which the quadratic model is believed. Where a
   * few rows are far on the wrong side, it has a slope and no curvature, and its minimum runs away
   * as the ridge weakens.
   */
  private static final double TRUSTED = 1;

  private final LossCurvature curvature;
  private final double[] strengths;
  private final List<Cholesky> factors;

  /** For a coordinate in a block, its row of the inverse factor; and the block's number, or -1. */
  private final double[][] rows;

  private final int[] blocks;

  /** Coefficients at a bound leave the inverse. */
  Posterior(LossCurvature curvature, double[] strengths, IntPredicate isAtBound) {
    this.curvature = curvature;
    this.strengths =
        IntStream.range(0, strengths.length)
            .mapToDouble(at -> isAtBound.test(at) ? PINNED : strengths[at])
            .toArray();
    factors =
        curvature.blocks().parallelStream()
            .map(part -> Cholesky.damped(part.penalised(this.strengths, 1)))
            .toList();
    rows = new double[strengths.length][];
    blocks = new int[strengths.length];
    Arrays.fill(blocks, -1);
    for (int block = 0; block < factors.size(); block++) {
      int[] coordinates = curvature.blocks().get(block).coordinates();
      double[][] inverse = factors.get(block).inverseRows();
      for (int at = 0; at < inverse.length; at++) {
        rows[coordinates[at]] = inverse[at];
        blocks[coordinates[at]] = block;
      }
    }
  }

  double variance(int coordinate) {
    return blocks[coordinate] < 0
        ? 1 / (curvature.diagonal()[coordinate] + strengths[coordinate])
        : Vec.dot(rows[coordinate], rows[coordinate]);
  }

  /**
   * Of the sum of the coordinates from the first on, each times its factor. They must lie in
   * blocks.
   */
  double variance(int first, double[] factorsOfSum) {
    Map<Integer, double[]> sums = new HashMap<>();
    for (int at = 0; at < factorsOfSum.length; at++) {
      double[] row = rows[first + at];
      Vec.addTo(
          sums.computeIfAbsent(blocks[first + at], unused -> new double[row.length]),
          factorsOfSum[at],
          row);
    }
    return sums.values().stream().mapToDouble(sum -> Vec.dot(sum, sum)).sum();
  }

  /** The share of a coordinate that the rows decide, and not its ridge: its degrees of freedom. */
  double freedom(int coordinate) {
    return Math.max(0, 1 - strengths[coordinate] * variance(coordinate));
  }

  /**
   * The minimum of the quadratic model around a point, at which the summed loss has this gradient.
   */
  double[] mode(double[] point, double[] lossGradient) {
    double[] slope = new double[point.length];
    Arrays.setAll(slope, at -> lossGradient[at] + strengths[at] * point[at]);
    double[] step = new double[point.length];
    Arrays.setAll(step, at -> blocks[at] < 0 ? slope[at] * variance(at) : 0);
    for (int block = 0; block < factors.size(); block++) {
      int[] coordinates = curvature.blocks().get(block).coordinates();
      Vec.place(factors.get(block).solve(Vec.pick(slope, coordinates)), coordinates, step);
    }
    Arrays.setAll(step, at -> Vec.clamp(step[at], -TRUSTED, TRUSTED));
    return Vec.minus(point, step);
  }
}
