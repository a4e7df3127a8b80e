package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.additive.GridRows;
import io.apbm.rdd.internal.additive.Side;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows on which pairs are tried, held by one executor. Rare classes are drawn more often, and the
 * margins are shifted to suit, as in a case-control study.
 */
final class PairSample {
  private static final int CHUNK = 256;

  private final int coefficientRows;
  private final int[] labels;
  private final double[] weights;

  /** By side and row. */
  private final double[][] positions;

  /** By class and row: the margins, and the loss's first and second derivatives by them. */
  private final double[][] margins;

  private final double[][] slopes;
  private final double[][] curvatures;

  PairSample(List<Block> blocks, PairSearch search) {
    coefficientRows = search.shifts().length;
    labels = blocks.stream().flatMapToInt(block -> Arrays.stream(block.tags().labels())).toArray();
    weights =
        blocks.stream()
            .flatMapToDouble(
                block ->
                    IntStream.range(0, block.rows())
                        .mapToDouble(row -> block.tags().weight(row, Subset.ALL)))
            .toArray();
    positions = new double[search.sides().size()][labels.length];
    margins = new double[coefficientRows][labels.length];
    slopes = new double[coefficientRows][labels.length];
    curvatures = new double[coefficientRows][labels.length];
    GridRows rows = new GridRows(search.grids(), CHUNK);
    int done = 0;
    for (Block block : blocks) {
      for (int row = 0; row < block.rows(); row++) {
        rows.add(block, row);
        if (rows.count() == CHUNK || done + rows.count() == labels.length) {
          done += take(rows, done, search);
        }
      }
    }
    for (int k = 0; k < coefficientRows; k++) {
      for (int row = 0; row < labels.length; row++) {
        margins[k][row] += search.shifts()[k];
      }
    }
    differentiate();
  }

  private int take(GridRows rows, int first, PairSearch search) {
    int count = rows.count();
    rows.encode();
    for (int k = 0; k < coefficientRows; k++) {
      rows.margins(
          search.table(), k * (search.table().length / coefficientRows), margins[k], first);
    }
    for (int at = 0; at < positions.length; at++) {
      Side side = search.sides().get(at);
      for (int row = 0; row < count; row++) {
        positions[at][first + row] = side.position(rows.column(side.column())[row]);
      }
    }
    rows.clear();
    return count;
  }

  private void differentiate() {
    for (int k = 0; k < coefficientRows; k++) {
      for (int row = 0; row < labels.length; row++) {
        // A binomial model's other class has the margin 0.
        double odds = coefficientRows == 1 ? Math.exp(-margins[0][row]) : 0;
        for (double[] other : margins) {
          odds += Math.exp(other[row] - margins[k][row]);
        }
        double chance = 1 / odds;
        slopes[k][row] =
            weights[row] * (chance - (labels[row] == (coefficientRows == 1 ? 1 : k) ? 1 : 0));
        curvatures[k][row] = weights[row] * chance * (1 - chance);
      }
    }
  }

  /**
   * A pair's Newton step, as values at its nodes for each class.
   *
   * @param gain twice the logarithm of its Bayes factor, by Laplace's approximation
   */
  record Trial(int first, int second, double gain, double[][] step) {}

  /**
   * With a gradient g, a Hessian M and a ridge r, the gain is {@code g'(M + rI)^-1 g - log det(I +
   * M / r)}.
   */
  Trial tryPair(int first, int second, List<Basis> bases) {
    Basis basis = Basis.ofPair(bases.get(first), bases.get(second));
    double ridge = Summand.FIRST_PAIR_STRENGTH;
    // The classes are tried one by one, and only all but one of them are free.
    double share = coefficientRows == 1 ? 1 : 1 - 1.0 / coefficientRows;
    double[][] step = new double[coefficientRows][];
    double gain = 0;
    for (int k = 0; k < coefficientRows; k++) {
      double[] byNodes = new double[basis.nodes()];
      double[][] lower = new double[basis.nodes()][basis.nodes()];
      Corners corners = new Corners(bases.get(second).nodes());
      for (int row = 0; row < labels.length; row++) {
        corners.around(positions[first][row], positions[second][row]);
        for (int i = 0; i < corners.count; i++) {
          byNodes[corners.nodes[i]] += slopes[k][row] * corners.shares[i];
          for (int j = 0; j <= i; j++) {
            lower[corners.nodes[i]][corners.nodes[j]] +=
                curvatures[k][row] * corners.shares[i] * corners.shares[j];
          }
        }
      }
      double[][] hessian = basis.hessian((i, j) -> lower[Math.max(i, j)][Math.min(i, j)], basis);
      IntStream.range(0, hessian.length).forEach(at -> hessian[at][at] += ridge);
      Cholesky factor = Cholesky.damped(hessian);
      double[] gradient = basis.gradient(byNodes, 0);
      double[] solved = factor.solve(gradient);
      gain +=
          share
              * (Vec.dot(gradient, solved)
                  - factor.logDeterminant()
                  + hessian.length * Math.log(ridge));
      step[k] = basis.values(Vec.scaled(-share, solved), 0);
    }
    return new Trial(first, second, gain, step);
  }

  /** Adds the step to the margins, so that near copies of this pair gain little. */
  void apply(Trial trial, List<Basis> bases) {
    Corners corners = new Corners(bases.get(trial.second()).nodes());
    for (int row = 0; row < labels.length; row++) {
      corners.around(positions[trial.first()][row], positions[trial.second()][row]);
      for (int k = 0; k < coefficientRows; k++) {
        for (int i = 0; i < corners.count; i++) {
          margins[k][row] += trial.step()[k][corners.nodes[i]] * corners.shares[i];
        }
      }
    }
    differentiate();
  }

  /** The nodes of a pair in which one row has a share, in rising order. */
  private static final class Corners {
    final int[] nodes = new int[4];
    final double[] shares = new double[4];
    private final int width;
    int count;

    Corners(int width) {
      this.width = width;
    }

    void around(double down, double across) {
      int node = ((int) down) * width + (int) across;
      double below = down - (int) down;
      double right = across - (int) across;
      count = 0;
      add(node, (1 - below) * (1 - right));
      add(node + 1, (1 - below) * right);
      add(node + width, below * (1 - right));
      add(node + width + 1, below * right);
    }

    private void add(int node, double share) {
      if (share != 0) {
        nodes[count] = node;
        shares[count++] = share;
      }
    }
  }
}
