package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.TreeMap;

/** What one read shows about a column of vectors. */
public final class VectorProfile implements Serializable {

  /** More than this many sizes cannot help to name a wrong one. */
  private static final int MOST_SIZES = 16;

  /** The first row of each of the first few sizes. */
  public final TreeMap<Integer, Occurrences> sizes = new TreeMap<>();

  public final Occurrences notFinite = new Occurrences();
  public final Occurrences withIndexZero = new Occurrences();

  /** Rows with an index that the model lacks. */
  public final Occurrences beyondModel = new Occurrences();

  public final Spread spread = new Spread();
  public int largestSize;

  private final transient ColumnSpec spec;

  VectorProfile(ColumnSpec spec) {
    this.spec = spec;
  }

  void add(Batch batch, RowUses.Use[] uses, double[] weights) {
    VectorColumn cells = batch.vectors(spec.column());
    int lastSize = -1;
    for (int row = 0; row < uses.length; row++) {
      if (!uses[row].counts()) {
        continue;
      }
      int size = cells.sizes()[row];
      if (size != lastSize && (sizes.size() < MOST_SIZES || size > largestSize)) {
        sizes.computeIfAbsent(size, unused -> new Occurrences()).add(batch, row);
      }
      lastSize = size;
      largestSize = Math.max(largestSize, size);
      if (size > spec.vectorEnd()) {
        beyondModel.add(batch, row);
      }
      if (cells.entries(row) > 0 && cells.index(row, 0) == 0) {
        withIndexZero.add(batch, row);
      }
      for (int at = cells.valueStarts()[row]; at < cells.valueStarts()[row + 1]; at++) {
        spread.add(cells.values()[at], weights[row]);
        if (!Double.isFinite(cells.values()[at]) && notFinite.add(batch, row)) {
          notFinite.describe(Double.toString(cells.values()[at]));
        }
      }
    }
  }

  void merge(VectorProfile later) {
    later.sizes.forEach(sizes::putIfAbsent);
    notFinite.merge(later.notFinite);
    spread.merge(later.spread);
    withIndexZero.merge(later.withIndexZero);
    beyondModel.merge(later.beyondModel);
    largestSize = Math.max(largestSize, later.largestSize);
  }
}
