package io.apbm.ml.internal.input;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.BlockBuilder;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.jspecify.annotations.Nullable;

/**
 * Turns one partition of Spark's internal rows (label, features, any weight, any trials and any
 * hash of a group) into packed blocks. A bad row ends the partition with a block that says what is
 * wrong, so that the user gets one message and not the stack traces of a task that failed four
 * times.
 */
final class RowReader implements Iterator<Object[]> {
  /** Far more classes than a linear model is used for, and few enough to list on the driver. */
  static final int MOST_CLASSES = 1_000_000;

  private final Iterator<InternalRow> rows;
  private final ReadOptions options;
  private final int partition;
  private final InputColumns names;

  private final List<String> factors;
  private @Nullable BlockBuilder builder;
  private int features;
  private boolean failed;

  RowReader(Iterator<InternalRow> rows, ReadOptions options, int partition) {
    this.rows = rows;
    this.partition = partition;
    this.options = options;
    names = options.columns();
    factors = names.factors();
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
    for (int field = 0; field < 2 + factors.size(); field++) {
      if (row.isNullAt(field)) {
        String name =
            field == 0 ? names.label() : field == 1 ? names.features() : factors.get(field - 2);
        return "Column '" + name + "' holds a null. Drop or fill such rows first.";
      }
    }
    double weight = 1;
    for (int at = 0; at < factors.size(); at++) {
      double factor = row.getDouble(2 + at);
      if (!(factor >= 0 && factor < Double.POSITIVE_INFINITY)) {
        return (factors.get(at).equals(names.weight())
                ? "Column '%s' holds the weight %s. Weights must be finite and not negative."
                : "Column '%s' holds %s trials. Their number must be finite and not negative.")
            .formatted(factors.get(at), factor);
      }
      weight *= factor;
    }
    // A row of zero trials may have the share 0 / 0, which is no fault.
    double label = names.hasTrials() && weight == 0 ? 0 : row.getDouble(0);
    if (!(label >= 0
        && (names.hasTrials() ? label <= 1 : label < MOST_CLASSES && label == (int) label))) {
      return "Column '" + names.label() + "' holds the label " + label + ". " + cureOf(label);
    }
    InternalRow vector = row.getStruct(1, 4);
    String malformed = StoredVector.faultInShape(vector);
    if (malformed != null) {
      return names.malformed(malformed);
    }
    ArrayData values = StoredVector.values(vector);
    int entries = values.numElements();
    int size = StoredVector.size(vector);
    if (builder == null) {
      builder = options.newBuilder(size, partition);
      features = size;
    }
    if (size != features) {
      return names.twoSizes(features, size);
    }
    int start = builder.reserve(entries);
    malformed = StoredVector.copy(vector, builder.indices(), builder.values(), start);
    if (malformed != null) {
      return names.malformed(malformed);
    }
    long group = options.groupColumn().isEmpty() ? 0 : row.getLong(row.numFields() - 1);
    if (names.hasTrials()
        ? builder.addTrials(label, weight, group, entries)
        : builder.addRow((int) label, weight, group, entries)) {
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

  private String cureOf(double label) {
    if (names.hasTrials()) {
      return "With trialsCol it is a share from 0 to 1: divide the successes by '"
          + names.trials()
          + "'.";
    }
    if (label > 0 && label < 1) {
      return "Labels must be whole numbers from 0. If it is a share of several trials, name their column in trialsCol.";
    }
    return label >= MOST_CLASSES && Double.isFinite(label)
        ? "Labels are class numbers, and the limit is "
            + MOST_CLASSES
            + " classes. Number the"
            + " classes from 0, with a StringIndexer for example."
        : label == -1
            ? "Labels must be whole numbers from 0: map -1 to 0."
            : "Labels must be whole numbers from 0: drop such rows, or use a StringIndexer.";
  }
}
