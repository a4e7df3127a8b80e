package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.SourceRow;
import java.io.Serializable;

/** A column's numbers, as they read with one of the two decimal marks. */
final class NumberProfile implements Serializable {
  private static final long serialVersionUID = 1;

  /** Cells that are numbers only with the other mark. */
  final Sighting rejected = new Sighting();

  final Sighting infinite = new Sighting();
  double min = Double.POSITIVE_INFINITY;
  double max = Double.NEGATIVE_INFINITY;
  boolean whole = true;

  /** Over the training rows only. */
  double mean;

  long trainingCount;

  void add(double value, boolean training, SourceRow row, Object cell) {
    if (!Double.isFinite(value)) {
      (Double.isNaN(value) ? rejected : infinite).add(row, cell.toString());
      return;
    }
    min = Math.min(min, value);
    max = Math.max(max, value);
    whole &= value == Math.rint(value);
    if (training) {
      include(value, 1);
    }
  }

  void merge(NumberProfile later) {
    rejected.merge(later.rejected);
    infinite.merge(later.infinite);
    min = Math.min(min, later.min);
    max = Math.max(max, later.max);
    whole &= later.whole;
    if (later.trainingCount > 0) {
      include(later.mean, later.trainingCount);
    }
  }

  /** Weighted before it is added, since a sum of large values could overflow. */
  private void include(double value, long count) {
    trainingCount += count;
    double share = (double) count / trainingCount;
    mean += value * share - mean * share;
  }
}
