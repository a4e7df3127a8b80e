package io.apbm.rdd.internal.aggregate;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some rows of a table of sums, packed for sending: either consecutive rows (a run) or listed ones.
 * The numbers are bytes already, since Java's serialiser would write them one at a time.
 *
 * @param width the numbers in a row
 * @param first the row at which a run begins
 * @param listed the row to which each belongs; empty for a run
 * @param single whether the numbers are rounded to single precision
 */
public record PackedRows(int width, int first, int[] listed, boolean single, byte[] numbers) {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  public static final PackedRows EMPTY = ofRun(1, 0, new double[0], false);

  public static PackedRows ofRun(int width, int first, double[] values, boolean single) {
    return new PackedRows(width, first, new int[0], single, encode(values, single));
  }

  public static PackedRows ofList(int width, int[] rows, double[] values, boolean single) {
    return new PackedRows(width, 0, rows, single, encode(values, single));
  }

  private static byte[] encode(double[] values, boolean single) {
    byte[] bytes = new byte[Math.multiplyExact(values.length, single ? Float.BYTES : Double.BYTES)];
    if (single) {
      for (int i = 0; i < values.length; i++) {
        FLOATS.set(bytes, Float.BYTES * i, (float) values[i]);
      }
    } else {
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(values);
    }
    return bytes;
  }

  private int rowBytes() {
    return width * (single ? Float.BYTES : Double.BYTES);
  }

  private int size() {
    return numbers.length / (single ? Float.BYTES : Double.BYTES);
  }

  private double number(int i) {
    return single
        ? (float) FLOATS.get(numbers, Float.BYTES * i)
        : (double) DOUBLES.get(numbers, Double.BYTES * i);
  }

  /** The numbers in their order. */
  public double[] values() {
    double[] values = new double[size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = number(i);
    }
    return values;
  }

  /** Adds it to the part of the table that begins with this row. */
  public void addTo(double[] part, int firstRow) {
    if (listed.length == 0) {
      int offset = (first - firstRow) * width;
      int size = size();
      if (single) {
        for (int i = 0; i < size; i++) {
          part[offset + i] += (float) FLOATS.get(numbers, Float.BYTES * i);
        }
      } else {
        for (int i = 0; i < size; i++) {
          part[offset + i] += (double) DOUBLES.get(numbers, Double.BYTES * i);
        }
      }
    }
    for (int i = 0; i < listed.length; i++) {
      for (int c = 0; c < width; c++) {
        part[(listed[i] - firstRow) * width + c] += number(i * width + c);
      }
    }
  }

  /** Its part in each {@link Range} of a table with so many rows. A run must be all, or empty. */
  public List<PackedRows> split(int rows, int ranges) {
    return listed.length > 0
        ? splitList(rows, ranges)
        : IntStream.range(0, ranges)
            .mapToObj(index -> cut(new Range(index, ranges), rows))
            .toList();
  }

  private PackedRows cut(Range range, int rows) {
    int from = Math.min(numbers.length, range.first(rows) * rowBytes());
    int to = Math.min(numbers.length, range.end(rows) * rowBytes());
    return new PackedRows(
        width, range.first(rows), listed, single, Arrays.copyOfRange(numbers, from, to));
  }

  private List<PackedRows> splitList(int rows, int ranges) {
    int[] counts = new int[ranges];
    for (int row : listed) {
      counts[Range.indexOf(row, rows, ranges)]++;
    }
    List<PackedRows> parts =
        Arrays.stream(counts)
            .mapToObj(
                count ->
                    new PackedRows(width, 0, new int[count], single, new byte[count * rowBytes()]))
            .toList();
    for (int i = listed.length - 1; i >= 0; i--) {
      int range = Range.indexOf(listed[i], rows, ranges);
      int at = --counts[range];
      parts.get(range).listed[at] = listed[i];
      System.arraycopy(
          numbers, i * rowBytes(), parts.get(range).numbers, at * rowBytes(), rowBytes());
    }
    return parts;
  }
}
