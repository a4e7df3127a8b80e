package io.apbm.rdd.internal.data;

import io.apbm.optim.internal.linalg.Arithmetic;
import java.util.Arrays;

/**
 * Packs the rows of one partition into blocks. The caller writes a row's entries straight into
 * {@link #values} and {@link #indices}, from the position that {@link #reserve} gives.
 */
public final class BlockBuilder {

  /** A dense entry is about this many times cheaper to compute with than a sparse one. */
  private static final int DENSE_ADVANTAGE = 4;

  private final int features;
  private final long blockBytes;

  private final SplitKeys keys;

  private double[] values = new double[1024];
  private int[] indices = new int[1024];
  private int[] labels = new int[64];
  private int[] splitKeys = new int[64];
  private long[] hashes = new long[64];
  private double[] weights = new double[64];
  private int[] ends = new int[65];
  private int rows;
  private int nonzeros;
  private long inputBytes;

  public BlockBuilder(int features, long blockBytes, SplitKeys keys) {
    this.keys = keys;
    this.features = features;
    this.blockBytes = blockBytes;
  }

  /** Makes room for a row of so many entries, and gives the position of its first. */
  public int reserve(int entries) {
    int needed = ends[rows] + entries;
    if (needed > values.length) {
      values = Arrays.copyOf(values, Math.max(needed, 2 * values.length));
      indices = Arrays.copyOf(indices, values.length);
    }
    return ends[rows];
  }

  public double[] values() {
    return values;
  }

  /** Not read for a row that has an entry for every column. */
  public int[] indices() {
    return indices;
  }

  /** Adds the row that was written, unless it has no weight. False if a value is not finite. */
  public boolean addRow(int label, double weight, long groupHash, int entries) {
    int first = rows;
    boolean finite = append(label, weight, entries);
    giveKey(first, groupHash);
    return finite;
  }

  /**
   * Adds the row that was written once for its successes and once for its failures. The two share a
   * split key, so that no fold is trained on a part of what it holds out.
   *
   * @param share of the trials that succeeded
   */
  public boolean addTrials(double share, double trials, long groupHash, int entries) {
    int first = rows;
    boolean finite = append(1, share * trials, entries);
    if (rows > first) {
      int start = reserve(entries);
      System.arraycopy(values, ends[first], values, start, entries);
      System.arraycopy(indices, ends[first], indices, start, entries);
    }
    finite &= append(0, (1 - share) * trials, entries);
    giveKey(first, groupHash);
    return finite;
  }

  /** One key for all rows from this one on. */
  private void giveKey(int first, long groupHash) {
    if (rows > first && !keys.isNone()) {
      long hash = Arrays.stream(hashes, first, rows).sum();
      Arrays.fill(splitKeys, first, rows, keys.keyOf(hash, groupHash));
    }
  }

  private boolean append(int label, double weight, int entries) {
    int start = ends[rows];
    int end = start + entries;
    long hash = stir(stir(features, label), Double.doubleToRawLongBits(weight));
    long exponents = 0;
    int used = 0;
    for (int entry = start; entry < end; entry++) {
      long bits = Double.doubleToRawLongBits(values[entry]);
      long magnitude = bits & Long.MAX_VALUE;
      hash = stir(hash, bits);
      used += (int) (-magnitude >>> 63);
      // A test for NaN and infinity without a branch: only their exponent overflows into the sign
      // bit.
      exponents |= magnitude + (1L << 52);
    }
    for (int entry = start; entry < end && entries < features; entry++) {
      hash = stir(hash, indices[entry]);
    }
    if (exponents < 0 || weight == 0) {
      return exponents >= 0;
    }
    nonzeros += used;
    if (rows == labels.length) {
      labels = Arrays.copyOf(labels, 2 * rows);
      splitKeys = Arrays.copyOf(splitKeys, 2 * rows);
      weights = Arrays.copyOf(weights, 2 * rows);
      hashes = Arrays.copyOf(hashes, 2 * rows);
      ends = Arrays.copyOf(ends, 2 * rows + 1);
    }
    hash = stir(hash, hash >>> 32);
    hashes[rows] = hash;
    inputBytes += 8 + (entries == features ? 8L : 12L) * entries;
    labels[rows] = label;

    weights[rows] = weight;
    ends[++rows] = end;
    return true;
  }

  private static long stir(long hash, long word) {
    return Long.rotateLeft(hash ^ word, 29) * 0x9E3779B97F4A7C15L;
  }

  /** Whether the next row might not fit, which with trials takes two places. */
  public boolean isFull() {
    return inputBytes >= blockBytes || rows + 2 > TileShape.ROWS;
  }

  /** The block of the rows since the last one. */
  public Block seal() {
    long cells = (long) rows * features;
    boolean dense =
        cells > 0 && cells <= (long) DENSE_ADVANTAGE * nonzeros && 8 * cells <= 1.1 * inputBytes;
    Block block = dense ? block(new int[0], new int[0], denseValues()) : sparseBlock();
    rows = 0;
    nonzeros = 0;
    inputBytes = 0;

    return block;
  }

  private double[] denseValues() {
    double[] dense = new double[rows * features + Arithmetic.PAD];
    for (int row = 0; row < rows; row++) {
      if (ends[row + 1] - ends[row] == features) {
        System.arraycopy(values, ends[row], dense, row * features, features);
      } else {
        for (int entry = ends[row]; entry < ends[row + 1]; entry++) {
          dense[row * features + indices[entry]] = values[entry];
        }
      }
    }
    return dense;
  }

  private Block sparseBlock() {
    int[] starts = new int[rows + 1];
    int[] columns = new int[nonzeros];
    int kept = 0;
    for (int row = 0; row < rows; row++) {
      boolean full = ends[row + 1] - ends[row] == features;
      for (int entry = ends[row]; entry < ends[row + 1]; entry++) {
        if (values[entry] != 0) {
          columns[kept] = full ? entry - ends[row] : indices[entry];
          values[kept++] = values[entry];
        }
      }
      starts[row + 1] = kept;
    }

    return block(starts, columns, unlessAllOnes(values, kept));
  }

  private Block block(int[] starts, int[] columns, double[] entries) {
    RowTags tags =
        new RowTags(
            Arrays.copyOf(labels, rows),
            unlessAllOnes(weights, rows),
            Arrays.copyOf(splitKeys, keys.isNone() ? 0 : rows),
            Arrays.copyOf(hashes, rows));
    return new Block(features, tags, starts, columns, entries, "");
  }

  private static double[] unlessAllOnes(double[] numbers, int count) {
    for (int i = 0; i < count; i++) {
      if (numbers[i] != 1) {
        return Arrays.copyOf(numbers, count);
      }
    }
    return new double[0];
  }

  public boolean isEmpty() {
    return rows == 0;
  }
}
