package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.rdd.internal.data.Block;
import java.util.Arrays;

/** The kernel for sparse blocks, which works in the {@link ColumnTable} itself. */
final class SparseKernel implements Kernel {
  /** From this many margins on, an entry is applied to all of them as one short vector. */
  private static final int MANY_MARGINS = 4;

  private final Request request;
  private final ColumnTable table;
  private final double[] across;

  SparseKernel(Request request, ColumnTable table) {
    this.request = request;
    this.table = table;
    across = new double[request.margins()];
  }

  @Override
  public int chunkRows() {
    return 64;
  }

  @Override
  public void margins(Chunk chunk) {
    int count = request.margins();
    if (count < MANY_MARGINS) {
      for (int c = 0; c < count; c++) {
        dots(chunk, c, c * chunk.capacity);
      }
      return;
    }
    Block block = chunk.block;
    for (int i = 0; i < chunk.rows; i++) {
      Arrays.fill(across, 0);
      int end = block.rowStarts()[chunk.first + i + 1];
      for (int entry = block.rowStarts()[chunk.first + i]; entry < end; entry++) {
        int row = block.columns()[entry] * table.stride;
        Arithmetic.BEST.addScaled(block.value(entry), table.cells, row, across, 0, count);
      }
      for (int c = 0; c < count; c++) {
        chunk.margins[c * chunk.capacity + i] = across[c];
      }
    }
  }

  private void dots(Chunk chunk, int cell, int to) {
    int[] starts = chunk.block.rowStarts();
    int[] columns = chunk.block.columns();
    double[] values = chunk.block.values();
    double[] cells = table.cells;
    int stride = table.stride;
    for (int i = 0; i < chunk.rows; i++) {
      int start = starts[chunk.first + i];
      int end = starts[chunk.first + i + 1];
      double sum = 0;
      if (values.length == 0) {
        for (int entry = start; entry < end; entry++) {
          sum += cells[columns[entry] * stride + cell];
        }
      } else {
        for (int entry = start; entry < end; entry++) {
          sum += values[entry] * cells[columns[entry] * stride + cell];
        }
      }
      chunk.margins[to + i] = sum;
    }
  }

  @Override
  public void addGradients(Chunk chunk) {
    int count = request.margins();
    if (count < MANY_MARGINS) {
      for (int c = 0; c < count; c++) {
        scatter(chunk, c * chunk.capacity, table.sumsAt + c);
      }
      return;
    }
    Block block = chunk.block;
    for (int i = 0; i < chunk.rows; i++) {
      for (int c = 0; c < count; c++) {
        across[c] = chunk.margins[c * chunk.capacity + i];
      }
      int end = block.rowStarts()[chunk.first + i + 1];
      for (int entry = block.rowStarts()[chunk.first + i]; entry < end; entry++) {
        int sums = block.columns()[entry] * table.stride + table.sumsAt;
        Arithmetic.BEST.addScaled(block.value(entry), across, 0, table.cells, sums, count);
      }
    }
  }

  private void scatter(Chunk chunk, int from, int cell) {
    int[] starts = chunk.block.rowStarts();
    int[] columns = chunk.block.columns();
    double[] values = chunk.block.values();
    double[] cells = table.cells;
    int stride = table.stride;
    for (int i = 0; i < chunk.rows; i++) {
      int start = starts[chunk.first + i];
      int end = starts[chunk.first + i + 1];
      double factor = chunk.margins[from + i];
      if (values.length == 0) {
        for (int entry = start; entry < end; entry++) {
          cells[columns[entry] * stride + cell] += factor;
        }
      } else {
        for (int entry = start; entry < end; entry++) {
          cells[columns[entry] * stride + cell] += factor * values[entry];
        }
      }
    }
  }

  @Override
  public void addCurvatures(Chunk chunk) {
    Block block = chunk.block;
    double[] cells = table.cells;
    int sets = request.sets();
    boolean sized = table.hasRarity();
    for (int i = 0; i < chunk.rows; i++) {
      double size = 0;
      int end = block.rowStarts()[chunk.first + i + 1];
      for (int entry = block.rowStarts()[chunk.first + i]; entry < end; entry++) {
        int row = block.columns()[entry] * table.stride;
        int sums = row + table.sumsAt + request.margins();
        double value = block.value(entry);
        for (int k = 0; k < sets; k++) {
          double product = chunk.curvatures[k * chunk.capacity + i] * value;
          cells[sums + k] += product;
          cells[sums + sets + k] += product * value;
        }
        size += sized ? value * value * cells[row + table.rarityAt] : 0;
      }
      chunk.sizes[i] = size;
    }
  }
}
