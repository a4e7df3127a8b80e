package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.DenseTriangle;
import io.apbm.optim.internal.linalg.SparseTriangle;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@link WorkingSetGram} of fairly dense rows, with one dense block for each pair of classes.
 * It is fastest where the set is sorted by class.
 */
final class DenseSetGram implements WorkingSetGram {
  private final WorkingSetRows rows;
  private final RowSelector selector;

  /** For each class, the columns of its members. */
  private final int[][] columnsOfClass;

  /** Among the members of its class. */
  private final int[] positionOfRank;

  /** For each class, with each class up to itself; null until a row has both. */
  private final @Nullable OuterProducts[][] blocks;

  // The present row, by column and on each class's members.
  private final double[] row;
  private final double[][] ofClass;

  DenseSetGram(Request request, WorkingSetRows rows, RowSelector selector) {
    this.rows = rows;
    this.selector = selector;
    int classes = request.coefficientRows();
    int[] sizes = new int[classes];
    positionOfRank = new int[rows.size()];
    Arrays.setAll(positionOfRank, rank -> sizes[rows.classOfRank[rank]]++);
    columnsOfClass = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int rank = 0; rank < rows.size(); rank++) {
      columnsOfClass[rows.classOfRank[rank]][positionOfRank[rank]] = rows.columnOfRank[rank];
    }
    blocks = new OuterProducts[classes][classes];
    row = new double[rows.size()];
    ofClass = Arrays.stream(sizes).mapToObj(double[]::new).toArray(double[][]::new);
  }

  @Override
  public void add(Chunk chunk) {
    for (int i = 0; i < chunk.rows; i++) {
      selector.enter(chunk, i);
      double multiple = selector.multiple(0, true);
      if (multiple > 0 && rows.read(chunk, i)) {
        gather();
        addRow(chunk, i, multiple);
      }
    }
  }

  private void gather() {
    for (int entry = 0; entry < rows.entryCount; entry++) {
      row[rows.columns[entry]] = rows.values[entry];
    }
    for (int c = 0; c < rows.classCount; c++) {
      int[] columns = columnsOfClass[rows.classes[c]];
      double[] values = ofClass[rows.classes[c]];
      for (int position = 0; position < columns.length; position++) {
        values[position] = row[columns[position]];
      }
    }
    for (int entry = 0; entry < rows.entryCount; entry++) {
      row[rows.columns[entry]] = 0;
    }
  }

  private void addRow(Chunk chunk, int i, double multiple) {
    for (int c = 0; c < rows.classCount; c++) {
      int k = rows.classes[c];
      int at = k * chunk.capacity + i;
      block(k, k).add(multiple * chunk.curvatures[at], ofClass[k], ofClass[k]);
      double factor = -multiple * chunk.weights[i] * chunk.probabilities[at];
      for (int earlier = 0; earlier < c; earlier++) {
        int l = rows.classes[earlier];
        block(k, l)
            .add(factor * chunk.probabilities[l * chunk.capacity + i], ofClass[k], ofClass[l]);
      }
    }
  }

  private OuterProducts block(int k, int l) {
    OuterProducts block = blocks[k][l];
    if (block == null) {
      block = new OuterProducts(ofClass[k].length, ofClass[l].length, k == l);
      blocks[k][l] = block;
    }
    return block;
  }

  @Override
  public double[] denseSums() {
    Arrays.stream(blocks)
        .flatMap(Arrays::stream)
        .filter(Objects::nonNull)
        .forEach(OuterProducts::flush);
    int size = rows.size();
    double[] sums = new double[size + (int) DenseTriangle.entriesOf(size)];
    for (int a = 0, at = size; a < size; a++) {
      sums[a] = entry(a, a);
      for (int b = 0; b < a; b++) {
        sums[at++] = rows.classOfRank[a] >= rows.classOfRank[b] ? entry(a, b) : entry(b, a);
      }
    }
    return sums;
  }

  private double entry(int rank, int other) {
    OuterProducts block = blocks[rows.classOfRank[rank]][rows.classOfRank[other]];
    return block == null ? 0 : block.at(positionOfRank[rank], positionOfRank[other]);
  }

  @Override
  public SparseTriangle sparseSums() {
    return SparseTriangle.zero(0);
  }
}
