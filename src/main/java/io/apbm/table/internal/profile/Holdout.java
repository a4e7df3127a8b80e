package io.apbm.table.internal.profile;

import java.io.Serializable;
import java.util.SplittableRandom;

/**
 * Sets rows aside by the seed and their {@link RowUses#keys keys}, so that every read picks the
 * same.
 *
 * @param folds whether the other rows will be dealt into folds
 */
public record Holdout(double share, long seed, boolean folds) implements Serializable {
  public static final Holdout NONE = new Holdout(0, 0, false);

  boolean needsKeys() {
    return share > 0 || folds;
  }

  boolean takes(long key) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() + key).nextDouble() < share;
  }
}
