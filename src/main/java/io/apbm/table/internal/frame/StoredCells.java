package io.apbm.table.internal.frame;

import io.apbm.ml.internal.input.StoredVector;
import io.apbm.model.internal.cell.ScalarBuilder;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.RowFault;
import io.apbm.table.internal.batch.Table;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.EnumUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;

/** Copies the cells of Spark's internal rows to a batch. */
final class StoredCells {
  private enum Kind {
    DOUBLE,
    FLOAT,
    LONG,
    INTEGER,
    SHORT,
    BYTE,
    DECIMAL,
    BOOLEAN,
    DURATION,
    STRING,
    DATE,
    TIMESTAMP,
    TIMESTAMP_NTZ,
    OTHER;

    /** Of a column's cells, or of their elements. */
    static Kind of(DataType type) {
      String name = elementOf(type).typeName().replaceFirst("^(decimal|string).*", "$1");
      return type instanceof DayTimeIntervalType
          ? DURATION
          : EnumUtils.getEnumIgnoreCase(Kind.class, name, OTHER);
    }
  }

  private static final int NUMBER_BYTES = 8;

  private final List<String> names;
  private final List<DataType> types;

  /** The table's column for each field of a row. */
  private final int[] columns;

  private final Kind[] kinds;
  private final Set<Integer> spelt;
  private int lastRow;

  StoredCells(List<String> names, List<DataType> types, int[] columns, Set<Integer> spelt) {
    this.spelt = spelt;
    this.names = names;
    this.types = types;
    this.columns = columns;
    kinds = Arrays.stream(columns).mapToObj(types::get).map(Kind::of).toArray(Kind[]::new);
  }

  private static DataType elementOf(DataType type) {
    return type instanceof ArrayType array ? array.elementType() : type;
  }

  /**
   * Adds a range of a run's rows, and gives about how many bytes they have. It goes column by
   * column, so that the dictionary from which Parquet decodes each stays in the cache.
   */
  long addTo(BatchBuilder batch, RowRun run, int from, int to) {
    long bytes = 0;
    int shift = batch.row() - from;
    for (int field = 0; field < columns.length; field++) {
      ScalarBuilder scalars = batch.scalars(columns[field]);
      VectorColumn.Builder vectors = scalars == null ? batch.vectors(columns[field]) : null;
      double[] doubles =
          scalars != null && kinds[field] == Kind.DOUBLE ? run.doubles(field, from, to) : null;
      for (int row = from; row < to && scalars != null; row++) {
        boolean added = doubles != null && scalars.addsBare(row + shift, doubles[row - from]);
        bytes += added ? NUMBER_BYTES : addScalar(run.row(row), field, scalars, row + shift);
      }
      for (int row = from; row < to && vectors != null; row++) {
        lastRow = row;
        bytes += (long) NUMBER_BYTES * addVector(run.row(row), field, vectors, row + shift);
      }
    }
    return run.row(from) instanceof UnsafeRow whole ? whole.getSizeInBytes() : bytes;
  }

  /** The run's row at which a fault was thrown. */
  int lastRow() {
    return lastRow;
  }

  private int addScalar(InternalRow row, int field, ScalarBuilder cells, int at) {
    Kind kind = kinds[field];
    if (kind == Kind.STRING) {
      byte[] text = row.isNullAt(field) ? new byte[0] : row.getUTF8String(field).getBytes();
      cells.addText(at, text, 0, text.length);
      return text.length;
    }
    if (Table.isTime(types.get(columns[field]))) {
      cells.addText(at, row.isNullAt(field) ? "" : isoText(row, field));
      return NUMBER_BYTES;
    }
    // Where numbers are wanted, a boolean is 0 or 1.
    if (kind == Kind.BOOLEAN && spelt.contains(columns[field])) {
      cells.addText(at, row.isNullAt(field) ? "" : Boolean.toString(row.getBoolean(field)));
      return 1;
    }
    double number = number(row, field, field);
    if (!cells.addsBare(at, number)) {
      addSpelt(row, field, number, cells, at);
    }
    return NUMBER_BYTES;
  }

  private String isoText(InternalRow row, int field) {
    if (kinds[field] == Kind.DATE) {
      return LocalDate.ofEpochDay(row.getInt(field)).toString();
    }
    String instant = Instant.EPOCH.plus(row.getLong(field), ChronoUnit.MICROS).toString();
    return kinds[field] == Kind.TIMESTAMP ? instant : StringUtils.chop(instant);
  }

  private void addSpelt(InternalRow row, int field, double number, ScalarBuilder cells, int at) {
    if (Double.isNaN(number)) {
      cells.addTyped(at, number, "");
      return;
    }
    long bits = Double.doubleToLongBits(number);
    switch (kinds[field]) {
      case DOUBLE, DURATION -> cells.addTyped(at, number, bits, () -> Double.toString(number));
      case FLOAT -> cells.addTyped(at, number, bits, () -> Float.toString((float) number));
      case LONG ->
          cells.addTyped(at, number, row.getLong(field), () -> Long.toString(row.getLong(field)));
      case DECIMAL -> cells.addTyped(at, number, decimal(row, field, field).toString());
      default -> cells.addTyped(at, number, bits, () -> Long.toString((long) number));
    }
  }

  /** The number at a position of a row, or of the array in one of its fields; NaN for null. */
  private double number(SpecializedGetters holder, int at, int field) {
    if (holder.isNullAt(at)) {
      return Double.NaN;
    }
    return switch (kinds[field]) {
      case DOUBLE -> holder.getDouble(at);
      case FLOAT -> holder.getFloat(at);
      case LONG -> (double) holder.getLong(at);
      case INTEGER -> holder.getInt(at);
      case SHORT -> holder.getShort(at);
      case BYTE -> holder.getByte(at);
      case BOOLEAN -> holder.getBoolean(at) ? 1 : 0;
      case DURATION -> holder.getLong(at) / 1e6;
      default -> decimal(holder, at, field).doubleValue();
    };
  }

  private BigDecimal decimal(SpecializedGetters holder, int at, int field) {
    DecimalType type = (DecimalType) elementOf(types.get(columns[field]));
    return holder.getDecimal(at, type.precision(), type.scale()).toJavaBigDecimal();
  }

  /** Gives the number of entries. */
  private int addVector(InternalRow row, int field, VectorColumn.Builder cells, int at) {
    if (row.isNullAt(field)) {
      cells.add(at, 0, 0);
      return 0;
    }
    if (kinds[field] != Kind.OTHER) {
      ArrayData array = row.getArray(field);
      int size = array.numElements();
      cells.reserve(size);
      for (int entry = 0; entry < size; entry++) {
        cells.values()[entry] = number(array, entry, field);
      }
      cells.add(at, size, size);
      return size;
    }
    InternalRow vector = row.getStruct(field, 4);
    check(StoredVector.faultInShape(vector), field);
    int entries = StoredVector.values(vector).numElements();
    cells.reserve(entries);
    check(StoredVector.copy(vector, cells.indices(), cells.values(), 0), field);
    cells.add(at, StoredVector.size(vector), entries);
    return entries;
  }

  private void check(@Nullable String fault, int field) {
    if (fault != null) {
      String name = Text.quote(names.get(columns[field]));
      throw new RowFault("column %s holds a malformed value: %s.".formatted(name, fault));
    }
  }
}
