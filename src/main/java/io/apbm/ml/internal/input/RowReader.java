package io.apbm.ml.internal.input;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.BlockBuilder;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * Turns one partition of Spark's internal rows (label, features and any weight) into packed blocks.
 * A bad row ends the partition with a block that says what is wrong, so that the user gets one
 * message and not the stack traces of a task that failed four times.
 */
final class RowReader implements Iterator<Object[]> {
  /** Far more classes than a linear model is used for, and few enough to list on the driver. */
  static final int MOST_CLASSES = 1_000_000;

  // The fields of VectorUDT's struct, which is also Spark's stored format for vectors.
  private static final int KIND = 0;
  private static final int SIZE = 1;
  private static final int INDICES = 2;
  private static final int VALUES = 3;
  private static final byte DENSE = 1;

  private final Iterator<InternalRow> rows;
  private final ReadOptions options;
  private final InputColumns names;
  private final SplittableRandom random;
  private @Nullable BlockBuilder builder;
  private int features;
  private boolean failed;

  RowReader(Iterator<InternalRow> rows, ReadOptions options, int partition) {
    this.rows = rows;
    this.options = options;
    names = options.columns();
    random = new SplittableRandom(new SplittableRandom(~options.seed()).nextLong() + partition);
  }

  @Override
  public boolean hasNext() {
    return !failed && rows.hasNext();
  }

  @Override
  public Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    while (true) {
      String fault = read(rows.next());
      if (fault != null) {
        failed = true;
        return Block.faulty(fault).pack();
      }
      if (builder != null && (builder.isFull() || !rows.hasNext())) {
        return builder.seal().pack();
      }
    }
  }

  /** Adds the row to the block, or says what is wrong with it. */
  private @Nullable String read(InternalRow row) {
    boolean weighted = row.numFields() > 2;
    if (row.isNullAt(0) || row.isNullAt(1) || (weighted && row.isNullAt(2))) {
      String name =
          row.isNullAt(0) ? names.label() : row.isNullAt(1) ? names.features() : names.weight();
      return "Column '" + name + "' holds a null. Drop or fill such rows first.";
    }
    double label = row.getDouble(0);
    double weight = weighted ? row.getDouble(2) : 1;
    if (!(label >= 0 && label < MOST_CLASSES && label == (int) label)) {
      return badLabel(label);
    }
    if (!(weight >= 0 && weight < Double.POSITIVE_INFINITY)) {
      return "Column '%s' holds the weight %s. Weights must be finite and not negative."
          .formatted(names.weight(), weight);
    }
    InternalRow vector = row.getStruct(1, 4);
    ArrayData values = vector.getArray(VALUES);
    int entries = values.numElements();
    int size = vector.getByte(KIND) == DENSE ? entries : vector.getInt(SIZE);
    if (builder == null) {
      builder = new BlockBuilder(size, entries, options.blockBytes());
      features = size;
    }
    if (size != features) {
      return names.twoSizes(features, size);
    }
    int start = builder.reserve(entries);
    copy(values, builder.values(), start);
    if (entries < size) {
      copy(vector.getArray(INDICES), builder.indices(), start);
    }
    boolean heldOut = options.heldOutShare() > 0 && random.nextDouble() < options.heldOutShare();
    if (builder.addRow(heldOut ? ~(int) label : (int) label, weight, entries)) {
      return null;
    }
    int bad = 0;
    while (Double.isFinite(values.getDouble(bad))) {
      bad++;
    }
    return "Column '%s' holds %s at index %s. Drop such rows, or fill them in with an Imputer."
        .formatted(
            names.features(),
            values.getDouble(bad),
            entries < size ? builder.indices()[start + bad] : bad);
  }

  private String badLabel(double label) {
    String cure =
        label >= MOST_CLASSES && Double.isFinite(label)
            ? "Labels are class numbers, and the limit is "
                + MOST_CLASSES
                + " classes. Number the"
                + " classes from 0, with a StringIndexer for example."
            : label == -1
                ? "Labels must be whole numbers from 0: map -1 to 0."
                : "Labels must be whole numbers from 0: drop such rows, or use a StringIndexer.";
    return "Column '" + names.label() + "' holds the label " + label + ". " + cure;
  }

  private static void copy(ArrayData from, double[] to, int start) {
    if (from instanceof UnsafeArrayData raw) {
      copyBytes(raw, to, Platform.DOUBLE_ARRAY_OFFSET + 8L * start, 8);
    } else {
      for (int i = 0; i < from.numElements(); i++) {
        to[start + i] = from.getDouble(i);
      }
    }
  }

  private static void copy(ArrayData from, int[] to, int start) {
    if (from instanceof UnsafeArrayData raw) {
      copyBytes(raw, to, Platform.INT_ARRAY_OFFSET + 4L * start, 4);
    } else {
      for (int i = 0; i < from.numElements(); i++) {
        to[start + i] = from.getInt(i);
      }
    }
  }

  private static void copyBytes(UnsafeArrayData from, Object to, long offset, long width) {
    int count = from.numElements();
    long first = from.getBaseOffset() + UnsafeArrayData.calculateHeaderPortionInBytes(count);
    Platform.copyMemory(from.getBaseObject(), first, to, offset, width * count);
  }
}
