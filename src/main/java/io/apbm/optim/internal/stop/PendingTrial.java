package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Trial;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * What is known just before a trial point is evaluated.
 *
 * @param promised the decrease of the whole objective, from the best point, that the model predicts
 * @param newton whether the metric is the exact Hessian at the centre
 * @param residual computes the {@link OptimalityResidual} of the best point
 * @param noise the rounding error of the best value
 */
public record PendingTrial(
    Cut centre,
    Trial trial,
    double promised,
    boolean newton,
    DoubleSupplier residual,
    double noise,
    List<PassRecord> history) {
  public PassRecord latest() {
    return history.get(history.size() - 1);
  }

  /** How far the best value fell in the last so many passes; infinite if there were fewer. */
  public double gainOver(int passes) {
    return passes >= history.size()
        ? Double.POSITIVE_INFINITY
        : history.get(history.size() - 1 - passes).value() - latest().value();
  }

  /** Whether the predicted decrease is within the rounding error of the value. */
  public boolean isLostInRounding() {
    return !(promised > 4 * noise);
  }
}
