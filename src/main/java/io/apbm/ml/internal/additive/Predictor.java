package io.apbm.ml.internal.additive;

import io.apbm.model.internal.effect.Axis;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one column of an additive model's rows is for.
 *
 * @param axis whose position the column holds; null if it holds a number as it is
 * @param direction 1 if its effect must never fall, -1 if it must never rise, and else 0
 * @param penaltyFactor multiplies the strengths that are found
 * @param searched whether the search for pairs may take it
 * @param spikes how many of the axis's last codes are amounts too, which many rows share
 */
public record Predictor(
    Role role,
    @Nullable Axis axis,
    int direction,
    double penaltyFactor,
    boolean searched,
    int spikes) {
  /** The effect that it has alone. */
  public enum Role {
    /** A value at each node of its axis. */
    TABLE,
    /** None, since another column has the same number as a line. */
    PAIRS_ONLY,
    LINE,
    /** It is added to the score as it is. */
    OFFSET
  }

  public Axis requiredAxis() {
    return Objects.requireNonNull(axis);
  }
}
