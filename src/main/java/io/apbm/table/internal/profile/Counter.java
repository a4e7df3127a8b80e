package io.apbm.table.internal.profile;

import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;

/**
 * Counts of a caller's own, which a profile takes in the same read. The cells are not checked yet.
 */
public interface Counter extends Serializable {
  Counter NONE = (batch, weights) -> new double[0][];

  /** In arrays that add up over batches, or none. A row that is not used weighs 0. */
  double[][] of(Batch batch, double[] weights);
}
