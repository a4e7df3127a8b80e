package io.apbm.table.internal.encode;

import io.apbm.model.internal.cell.Levels;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Weights;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Reads each row's outcome.
 *
 * @param classes finds a label among the model's classes and their other spellings
 * @param classOf the class of each of those
 */
public record Labels(RowUses uses, Levels classes, int[] classOf) implements Serializable {
  public boolean hasTrials() {
    return uses.weights().shares() != null;
  }

  /** A class or a share of trials; NaN for a label that is none of the classes. */
  public double[] of(Batch batch) {
    Weights.Factor shares = uses.weights().shares();
    return shares != null
        ? shares.of(batch, uses.missing())
        : Arrays.stream(batch.scalars(uses.label()).lookUp(uses.missing(), classes::indexOf))
            .mapToDouble(found -> found == Levels.UNKNOWN ? Double.NaN : classOf[found])
            .toArray();
  }
}
