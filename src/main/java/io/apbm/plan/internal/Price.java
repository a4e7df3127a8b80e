package io.apbm.plan.internal;

/**
 * What a plan is expected to take, in modelled seconds. Far from the optimum the curvature changes
 * with every step, and each digit of the gap needs a measurement of its own.
 *
 * @param step of a plain pass and the driver's work on it
 * @param measurement what curvature adds to a pass
 * @param nearSteps for each digit near the optimum
 * @param nearMeasurements likewise
 */
public record Price(double step, double measurement, double nearSteps, double nearMeasurements) {
  /** Below this relative gap the curvature hardly changes. */
  static final double NEAR = 1e-3;

  /** Of a digit that is not near, in a metric that holds most of the Hessian. */
  private static final double FAR_STEPS = 2;

  /** Beyond one for each far digit. The first after a change of plan often serves one step only. */
  private static final double FIRST_MEASUREMENTS = 1.5;

  /** From one relative gap to another. */
  double steps(double gap, double goal) {
    return 1 + farSteps() * farDigits(gap) + nearSteps * nearDigits(gap, goal);
  }

  double seconds(double gap, double goal) {
    return step * steps(gap, goal)
        + measurement
            * (FIRST_MEASUREMENTS + farDigits(gap) + nearMeasurements * nearDigits(gap, goal));
  }

  /** Of a step near the optimum, with its share of the measurements. */
  double secondsOfAStep() {
    return step + measurement * nearMeasurements / nearSteps;
  }

  double secondsOfAFarDigit() {
    return farSteps() * step + measurement;
  }

  private double farSteps() {
    return Math.max(FAR_STEPS, 0.7 * nearSteps);
  }

  private static double farDigits(double gap) {
    return Math.max(0, Math.log10(gap / NEAR));
  }

  private static double nearDigits(double gap, double goal) {
    return Math.max(0, Math.log10(Math.min(gap, NEAR) / goal));
  }
}
