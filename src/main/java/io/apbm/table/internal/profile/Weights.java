package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What each row counts for.
 *
 * @param factors the columns of weights and of trials, as far as there are any
 * @param shares the label, if it is the share of the trials that succeeded
 */
public record Weights(List<Factor> factors, @Nullable Factor shares) implements Serializable {
  public static final Weights NONE = new Weights(List.of(), null);

  /** A column, read as numbers with this decimal mark. */
  public record Factor(int column, DecimalMark mark) implements Serializable {
    public double[] of(Batch batch, MissingValues missing) {
      return batch.scalars(column).asNumbers(mark, missing);
    }
  }

  /** A cell that is no weight counts as 1, so that the profile sees its row and can refuse it. */
  public double[] of(Batch batch, MissingValues missing) {
    double[] weights = new double[batch.rows()];
    Arrays.fill(weights, 1);
    for (Factor factor : factors) {
      double[] cells = factor.of(batch, missing);
      for (int row = 0; row < weights.length; row++) {
        weights[row] *= cells[row] >= 0 && Double.isFinite(cells[row]) ? cells[row] : 1;
      }
    }
    return weights;
  }
}
