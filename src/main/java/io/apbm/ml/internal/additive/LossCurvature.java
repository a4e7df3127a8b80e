package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.DenseBlock;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.rdd.internal.additive.HessianLayout;
import io.apbm.rdd.internal.additive.NodePass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Hessian of the summed loss by the solver's coordinates: dense blocks, and the diagonal
 * outside them.
 *
 * @param sampled whether the blocks come from some of the rows
 */
record LossCurvature(List<Part> blocks, double[] diagonal, boolean sampled) {
  /** The Hessian among these coordinates. */
  record Part(int[] coordinates, double[][] matrix) {
    /** With the strengths added, and all times the factor. */
    double[][] penalised(double[] strengths, double factor) {
      double[][] sum = new double[matrix.length][];
      for (int at = 0; at < sum.length; at++) {
        sum[at] = Vec.scaled(factor, matrix[at]);
        sum[at][at] += factor * strengths[coordinates[at]];
      }
      return sum;
    }
  }

  /** From the sums of a pass with curvature. */
  static LossCurvature of(Summands summands, double[] sums, boolean sampled) {
    HessianLayout layout = summands.layout;
    int tableSize = summands.coefficientRows * summands.nodes();
    int[] ends = layout.blocks();
    List<Part> blocks = new ArrayList<>();
    int start = NodePass.GRADIENT + 2 * tableSize;
    for (int block = 1; block < ends.length; block++) {
      int from = ends[block - 1];
      int to = ends[block];
      for (int[] classes : layout.classPairs()) {
        if (!layout.couplesClasses() || classes[0] == 0) {
          IntStream own =
              layout.couplesClasses()
                  ? IntStream.range(summands.firstCoordinate(from), summands.firstCoordinate(to))
                  : summands.coordinates(from, to, classes[0]);
          int[] coordinates = own.toArray();
          blocks.add(new Part(coordinates, new double[coordinates.length][coordinates.length]));
        }
        Triangle triangle =
            new Triangle(summands, sums, start, from, classes, blocks.get(blocks.size() - 1));
        IntStream.range(from, to).parallel().forEach(triangle::transform);
        start += (int) HessianLayout.triangle(summands.firstNode(to) - summands.firstNode(from));
      }
    }
    return new LossCurvature(
        blocks, summands.gradient(sums, NodePass.GRADIENT + tableSize), sampled);
  }

  /** The second derivatives by the nodes of a block's summands, for two classes. */
  private record Triangle(
      Summands summands, double[] sums, int start, int firstSummand, int[] classes, Part target) {
    double entry(int node, int other) {
      int origin = summands.firstNode(firstSummand);
      return sums[
          start
              + (int) HessianLayout.triangle(Math.max(node, other) - origin)
              + Math.min(node, other)
              - origin];
    }

    /** Fills in what this summand shares with itself and those before it. */
    void transform(int summand) {
      for (int other = firstSummand; other <= summand; other++) {
        int down = summands.firstNode(summand);
        int across = summands.firstNode(other);
        double[][] part =
            basisOf(summand).hessian((i, j) -> entry(down + i, across + j), basisOf(other));
        place(part, placeOf(summand, classes[0]), placeOf(other, classes[1]));
        place(part, placeOf(summand, classes[1]), placeOf(other, classes[0]));
      }
    }

    Basis basisOf(int summand) {
      return summands.all.get(summand).basis();
    }

    int placeOf(int summand, int coefficientRow) {
      return Arrays.binarySearch(
          target.coordinates(),
          summands.firstCoordinate(summand) + coefficientRow * basisOf(summand).size());
    }

    void place(double[][] part, int top, int left) {
      for (int i = 0; i < part.length; i++) {
        for (int j = 0; j < part[i].length; j++) {
          target.matrix()[top + i][left + j] = part[i][j];
          target.matrix()[left + j][top + i] = part[i][j];
        }
      }
    }
  }

  /** Of the mean loss and these ridges, where the rows have this weight in all. */
  FactoredMetric metric(double[] strengths, double weight) {
    List<DenseBlock> dense =
        blocks.stream()
            .map(part -> new DenseBlock(part.coordinates(), part.penalised(strengths, 1 / weight)))
            .toList();
    return new BlockMetric(
        dense, Vec.scaled(1 / weight, Vec.plus(diagonal, 1, strengths)), blocks.size() == 1, 1);
  }
}
