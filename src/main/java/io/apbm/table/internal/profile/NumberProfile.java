package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;

/** A column's numbers, as they read with one of the two decimal marks. */
public final class NumberProfile implements Serializable {

  /** Cells that are numbers only with the other mark. */
  public final Occurrences rejected = new Occurrences();

  public final Occurrences infinite = new Occurrences();

  /** Only its first cell is exact, and not its count. */
  public final Occurrences negative = new Occurrences();

  public double min = Double.POSITIVE_INFINITY;
  public double max = Double.NEGATIVE_INFINITY;
  public boolean whole = true;

  /** Whether some cell has its value only since it groups thousands. */
  public boolean grouped;

  // Over the training rows only, by their weights.
  public double mean;

  public double trainingWeight;
  public final Spread spread = new Spread();

  /** The weight is 0 for a row that is held out. */
  void add(double value, double weight, Batch batch, int row, ScalarColumn cells) {
    if (!Double.isFinite(value)) {
      (Double.isNaN(value) ? rejected : infinite).add(batch, row, cells);
      return;
    }
    if (value < min) {
      min = value;
      if (value < 0) {
        negative.add(batch, row, cells);
      }
    }
    if (value > max) {
      max = value;
    }
    whole = whole && value == Math.rint(value);
    if (weight > 0) {
      include(value, weight);
      spread.add(value, weight);
    }
  }

  void merge(NumberProfile later) {
    rejected.merge(later.rejected);
    infinite.merge(later.infinite);
    negative.merge(later.negative);
    min = Math.min(min, later.min);
    max = Math.max(max, later.max);
    whole &= later.whole;
    grouped |= later.grouped;
    spread.merge(later.spread);
    if (later.trainingWeight > 0) {
      include(later.mean, later.trainingWeight);
    }
  }

  /** Weighted before it is added, since a sum of large values could overflow. */
  private void include(double value, double weight) {
    trainingWeight += weight;
    double share = weight / trainingWeight;

    mean += value * share - mean * share;
  }
}
