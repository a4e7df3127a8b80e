package io.apbm.model.internal.cell;

import java.util.Arrays;

/**
 * Cells of many numbers each.
 *
 * @param sizes of each row's vector: 0 for null, and for a LIBSVM row one more than its last index
 * @param valueStarts where each row's values start, and then where they end
 * @param indexStarts the same for the indices, of which a dense vector has none
 */
public record VectorColumn(
    int[] sizes, int[] valueStarts, int[] indexStarts, int[] indices, double[] values)
    implements BatchColumn {
  public int entries(int row) {
    return valueStarts[row + 1] - valueStarts[row];
  }

  public int index(int row, int entry) {
    return indexStarts[row + 1] == indexStarts[row] ? entry : indices[indexStarts[row] + entry];
  }

  public double value(int row, int entry) {
    return values[valueStarts[row] + entry];
  }

  /** The row's value at this index, which is 0 if it has no entry there. */
  public double element(int row, int index) {
    int first = indexStarts[row];
    if (indexStarts[row + 1] == first) {
      return index < entries(row) ? value(row, index) : 0;
    }
    int entry = Arrays.binarySearch(indices, first, indexStarts[row + 1], index);
    return entry < 0 ? 0 : value(row, entry - first);
  }

  /** The caller writes a row to the start of {@link #indices} and {@link #values}, then adds it. */
  public static final class Builder implements BatchColumn.Builder {
    private final int[] sizes;
    private final int[] valueStarts;
    private final int[] indexStarts;
    private int[] allIndices = {};
    private double[] allValues = {};
    private int[] indices = new int[64];
    private double[] values = new double[64];

    public Builder(int mostRows) {
      sizes = new int[mostRows];
      valueStarts = new int[mostRows + 1];
      indexStarts = new int[mostRows + 1];
    }

    /** Makes room for a row of so many entries, and keeps those written. */
    public void reserve(int entries) {
      if (entries > values.length) {
        values = Arrays.copyOf(values, Math.max(entries, 2 * values.length));
        indices = Arrays.copyOf(indices, values.length);
      }
    }

    public int[] indices() {
      return indices;
    }

    public double[] values() {
      return values;
    }

    /** The indices are not read if there is an entry for each. */
    public void add(int row, int size, int entries) {
      int indexed = entries < size ? entries : 0;
      sizes[row] = size;
      valueStarts[row + 1] = valueStarts[row] + entries;
      indexStarts[row + 1] = indexStarts[row] + indexed;
      if (valueStarts[row + 1] > allValues.length) {
        allValues = Arrays.copyOf(allValues, 2 * valueStarts[row + 1]);
      }
      if (indexStarts[row + 1] > allIndices.length) {
        allIndices = Arrays.copyOf(allIndices, 2 * indexStarts[row + 1]);
      }
      System.arraycopy(values, 0, allValues, valueStarts[row], entries);
      System.arraycopy(indices, 0, allIndices, indexStarts[row], indexed);
    }

    @Override
    public VectorColumn seal(int rows) {
      return new VectorColumn(
          Arrays.copyOf(sizes, rows),
          Arrays.copyOf(valueStarts, rows + 1),
          Arrays.copyOf(indexStarts, rows + 1),
          Arrays.copyOf(allIndices, indexStarts[rows]),
          Arrays.copyOf(allValues, valueStarts[rows]));
    }
  }
}
