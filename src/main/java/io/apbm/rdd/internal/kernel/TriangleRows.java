package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;
import io.apbm.rdd.internal.aggregate.PackedRows;
import io.apbm.rdd.internal.aggregate.Range;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows of a {@link SparseTriangle} that fall to one range, as they travel. Of n ranges each
 * takes every n-th row, so that it has about an n-th of any prefix.
 */
public record TriangleRows(Range range, int[] starts, int[] columns, PackedRows values) {
  static TriangleRows of(SparseTriangle rows, Range range, boolean single) {
    return new TriangleRows(
        range, rows.starts(), rows.columns(), PackedRows.ofRun(1, 0, rows.values(), single));
  }

  SparseTriangle rows() {
    return new SparseTriangle(starts, columns, values.values());
  }

  /** It must have all rows. */
  List<TriangleRows> split(int ranges) {
    SparseTriangle whole = rows();
    return IntStream.range(0, ranges)
        .mapToObj(
            index -> of(whole.everyNth(index, ranges), new Range(index, ranges), values.single()))
        .toList();
  }
}
