package io.apbm.optim.internal.run;

import io.apbm.optim.internal.bound.LowerBound;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;

/**
 * The objective {@code f + penalty}.
 *
 * @param noise the rounding error of the oracle's values, relative to them
 */
public record Problem(Oracle oracle, Penalty penalty, LowerBound lowerBound, double noise) {
  /** A few units in the last place, as a sum of many rounded terms has. */
  public static final double USUAL_NOISE = 1e-15;

  public static Problem of(Oracle oracle) {
    return new Problem(oracle, Penalty.NONE, LowerBound.NONE, USUAL_NOISE);
  }
}
