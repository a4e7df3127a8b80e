package io.apbm.plan.internal;

import java.util.List;
import java.util.Optional;

/**
 * How fast a plan is closing the gap, if its gains keep falling as they have.
 *
 * @param gap the relative gap that is left
 * @param passes for each digit of it
 */
record Pace(double gap, double passes) {
  /** Each of the two windows that are compared has at least so many steps. */
  private static final int LEAST_WINDOW = 3;

  /** Gains that fall more slowly from one window to the next count as this. */
  private static final double SLOWEST = 0.8;

  /** A smaller relative gain is too near to rounding to give a rate. */
  private static final double LEAST_GAIN = 1e-13;

  /** The objective after a step, and the passes until then. */
  record Mark(double value, int passes) {}

  /** From the later half of a plan's steps; empty if they are too few. */
  static Optional<Pace> of(List<Mark> marks) {
    int window = Math.max(LEAST_WINDOW, marks.size() / 4);
    if (marks.size() <= 2 * window) {
      return Optional.empty();
    }
    Mark first = marks.get(marks.size() - 1 - 2 * window);
    Mark middle = marks.get(marks.size() - 1 - window);
    Mark last = marks.get(marks.size() - 1);
    double gain = middle.value() - last.value();
    if (!(gain > LEAST_GAIN * last.value())) {
      return Optional.empty();
    }
    double fall = Math.min(SLOWEST, gain / Math.max(gain, first.value() - middle.value()));
    double digits = -2 * Math.log10(fall);
    return Optional.of(
        new Pace(
            Math.min(1, gain * fall / (1 - fall) / last.value()),
            (last.passes() - first.passes()) / digits));
  }

  double digitsTo(double goal) {
    return Math.max(0, Math.log10(gap / goal));
  }
}
