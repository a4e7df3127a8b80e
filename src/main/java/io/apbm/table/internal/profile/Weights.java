package io.apbm.table.internal.profile;

import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.NumberColumn;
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
public record Weights(List<NumberColumn> factors, @Nullable NumberColumn shares)
    implements Serializable {
  public static final Weights NONE = new Weights(List.of(), null);

  /** A cell that is no weight counts as 1, so that the profile sees its row and can refuse it. */
  public double[] of(Batch batch, MissingValues missing) {
    double[] weights = new double[batch.rows()];
    Arrays.fill(weights, 1);
    for (NumberColumn factor : factors) {
      double[] cells = factor.of(batch, missing, 1);
      for (int row = 0; row < weights.length; row++) {
        weights[row] *= cells[row] >= 0 && Double.isFinite(cells[row]) ? cells[row] : 1;
      }
    }
    return weights;
  }
}
