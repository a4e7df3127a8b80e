package io.apbm.table.internal.batch;

import io.apbm.rdd.internal.aggregate.Codec;

/** One column of a {@link Batch}. */
public sealed interface BatchColumn permits ScalarColumn, VectorColumn {
  /** The inverse of {@link Codec#pack}. Only a scalar column starts with its codes. */
  static BatchColumn unpack(Object[] parts) {
    return parts[0] instanceof char[]
        ? Codec.unpack(ScalarColumn.class, parts)
        : Codec.unpack(VectorColumn.class, parts);
  }

  /** Gathers the cells of one column, batch after batch. */
  interface Builder {
    /** The column of the cells since the last call. */
    BatchColumn seal(int rows);
  }
}
