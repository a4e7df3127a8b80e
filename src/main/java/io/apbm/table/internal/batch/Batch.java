package io.apbm.table.internal.batch;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.aggregate.Serialized;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive rows of a piece, as columns of primitive arrays.
 *
 * @param lines where each row starts within the piece, or {@link #FILTERED_OUT}
 * @param keys by which rows without a fixed order are dealt; else empty
 * @param columns by their position in the table; null where one was not asked for
 * @param wholeRows the rows as the source has them, if they were asked for; not kept by {@link
 *     #pack}
 */
public record Batch(
    Piece piece,
    Remarks remarks,
    long[] lines,
    long[] keys,
    @Nullable BatchColumn[] columns,
    List<InternalRow> wholeRows) {
  /** Marks a row that {@code --where} leaves out. */
  public static final long FILTERED_OUT = -1;

  /** Marks a row on the other side of {@link Opening#split}. */
  public static final long OTHER_SIDE = -2;

  public int rows() {
    return lines.length;
  }

  public Batch withKeys(long[] others) {
    return new Batch(piece, remarks, lines, others, columns, wholeRows);
  }

  public ScalarColumn scalars(int column) {
    return (ScalarColumn) Objects.requireNonNull(columns[column]);
  }

  public VectorColumn vectors(int column) {
    return (VectorColumn) Objects.requireNonNull(columns[column]);
  }

  /** What Spark caches of a batch, with each column packed or null. */
  private record Cached(
      byte[] piece, byte[] remarks, long[] lines, long[] keys, @Nullable Object[] columns) {}

  /** The form in which Spark caches it. */
  public Object[] pack() {
    Object[] packed = new Object[columns.length];
    for (int at = 0; at < packed.length; at++) {
      packed[at] = columns[at] instanceof Record column ? Codec.pack(column) : null;
    }
    return Codec.pack(
        new Cached(Serialized.bytes(piece), Serialized.bytes(remarks), lines, keys, packed));
  }

  public static Batch unpack(Object[] parts) {
    Cached cached = Codec.unpack(Cached.class, parts);
    BatchColumn[] columns = new BatchColumn[cached.columns().length];
    for (int at = 0; at < columns.length; at++) {
      if (cached.columns()[at] instanceof Object[] column) {
        // Only a scalar column starts with its codes.
        columns[at] =
            column[0] instanceof char[]
                ? Codec.unpack(ScalarColumn.class, column)
                : Codec.unpack(VectorColumn.class, column);
      }
    }
    Piece piece = Serialized.read(cached.piece());
    Remarks remarks = Serialized.read(cached.remarks());
    return new Batch(piece, remarks, cached.lines(), cached.keys(), columns, List.of());
  }
}
