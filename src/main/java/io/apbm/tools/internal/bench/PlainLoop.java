package io.apbm.tools.internal.bench;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Numbering;
import java.util.Arrays;
import java.util.List;

/** The yardsticks for a pass: what one thread does with a partition's arrays, without Spark. */
final class PlainLoop {
  private PlainLoop() {}

  /**
   * With the columns numbered in the order of their first use, which puts the common ones together.
   * On hashed indices the loop is up to three times slower, and so too easy to beat.
   */
  static Block prepared(Block block, Numbering numbering) {
    int[] numbers = Arrays.stream(block.columns()).map(numbering::numberOf).toArray();
    return new Block(
        block.features(), block.tags(), block.rowStarts(), numbers, block.values(), "");
  }

  /** The two-class loss and gradient, row by row, as anyone would write it. */
  static double lossAndGradient(List<Block> blocks, double[] coefficients) {
    double[] gradient = new double[coefficients.length];
    double loss = 0;
    for (Block block : blocks) {
      for (int row = 0; row < block.rows(); row++) {
        int start = block.start(row);
        int end = block.start(row + 1);
        double margin = margin(block, start, end, coefficients);
        double odds = Math.exp(-Math.abs(margin));
        loss += Math.max(margin, 0) - block.label(row) * margin + Math.log(1 + odds);
        addRow(
            block, start, end, (margin > 0 ? 1 : odds) / (1 + odds) - block.label(row), gradient);
      }
    }
    return loss + gradient[0];
  }

  private static double margin(Block block, int start, int end, double[] coefficients) {
    double margin = 0;
    for (int entry = start; entry < end; entry++) {
      margin += block.value(entry) * coefficients[block.column(entry, start)];
    }
    return margin;
  }

  private static void addRow(Block block, int start, int end, double residual, double[] gradient) {
    for (int entry = start; entry < end; entry++) {
      gradient[block.column(entry, start)] += residual * block.value(entry);
    }
  }

  /** Reads every value once and does next to nothing with it, which measures memory bandwidth. */
  static double stream(List<Block> blocks) {
    double sum = 0;
    for (Block block : blocks) {
      int half = block.values().length / 2;
      sum += Arithmetic.BEST.dot(block.values(), 0, block.values(), half, half);
    }
    return sum;
  }
}
