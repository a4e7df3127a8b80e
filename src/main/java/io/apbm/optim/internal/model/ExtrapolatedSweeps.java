package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/**
 * Repeats a sweep of {@link CoordinateDescent}, and between sweeps extrapolates its state, as
 * Nesterov's method does. A sweep that then gains nothing is undone.
 *
 * @param tolerance it ends when the last gain, times the number of sweeps, is below this share of
 *     the total gain
 */
record ExtrapolatedSweeps(
    Consumer<double[]> sweep, ToDoubleFunction<double[]> value, double tolerance) {
  private static final int MOST_SWEEPS = 300;

  /**
   * Enough for the faster modes to die down, so that what is left of the sweeps' moves is their
   * drift.
   */
  private static final int SWEEPS_PER_LEAP = 10;

  /** Where the coordinates are not coupled, one sweep is exact. It overwrites the state. */
  double[] from(double[] state, boolean coupled) {
    double[] best = state.clone();
    double first = value.applyAsDouble(state);
    double lowest = first;
    double[] earlier = best.clone();
    int streak = 0;
    for (int sweeps = 1; sweeps <= MOST_SWEEPS; sweeps++) {
      sweep.accept(state);
      double gain = lowest - value.applyAsDouble(state);
      // A first sweep cannot lose, though rounding may hide its gain.
      if (!coupled || (sweeps == 1 && gain <= 0)) {
        return state;
      }
      if (!(gain > 0)) {
        if (streak <= 1) {
          break;
        }
        System.arraycopy(best, 0, state, 0, state.length);
        streak = 0;
        continue;
      }
      lowest -= gain;
      double momentum = streak / (streak + 3.0);
      streak++;
      ParallelLoops.forEach(
          state.length,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              double reached = state[i];
              state[i] += momentum * (reached - best[i]);
              best[i] = reached;
            }
          });
      if (gain * sweeps <= tolerance * (first - lowest)) {
        break;
      }
      if (sweeps % SWEEPS_PER_LEAP == 0) {

        if (leap(best, lowest, Vec.minus(best, earlier), state)) {
          streak = 2;
        }
        earlier = best.clone();
      }
    }
    return best;
  }

  /**
   * A line search along the drift of the last sweeps. Along dependent columns the quadratic is
   * nearly linear up to a corner, which sweeps alone reach only after thousands.
   *
   * @return whether it found a far point, and made that the state
   */
  private boolean leap(double[] from, double atFirst, double[] drift, double[] state) {
    double length = 0;
    double lowest = atFirst;
    for (double next = 2; next < 1e9; next *= 4) {
      double reached = value.applyAsDouble(Vec.plus(from, next, drift));
      if (!(reached < lowest)) {
        break;
      }
      lowest = reached;
      length = next;
    }
    for (double more = 2 * length; more > length / 64; more /= 2) {
      double reached = value.applyAsDouble(Vec.plus(from, length + more, drift));
      if (reached < lowest) {
        lowest = reached;
        length += more;
      }
    }
    if (length > 0) {
      System.arraycopy(Vec.plus(from, length, drift), 0, state, 0, state.length);
    }
    return length > 0;
  }
}
