package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The default metric: the curvature that the oracle last measured, under recent secant pairs. */
public final class AdaptiveMetric implements MetricRule {
  /** A step that gains a smaller share of the value than this barely changes the curvature. */
  private static final double SETTLED = Double.parseDouble(System.getProperty("settled", "1e-4"));

  /** Older pairs tell of points where the curvature was another. */
  public static final int USUAL_MEMORY = 20;

  private final int interval;
  private final boolean exact;
  private final int memory;
  private final double caution;
  private final List<SecantPair> pairs = new ArrayList<>();

  private @Nullable Metric base;
  private @Nullable Metric offered;
  private double @Nullable [] lastPoint;
  private double @Nullable [] lastGradient;
  private int steps;
  private int measuredAt;
  private double gainedSince;

  /**
   * Takes the schedule from whoever knows what curvature costs.
   *
   * @param interval outer steps between measurements, or 0 if the oracle has no curvature
   * @param exact whether a measurement is the whole Hessian
   * @param memory the most secant pairs to keep
   * @param caution what the guessed part of a metric is multiplied by until a pair scales it
   */
  public AdaptiveMetric(int interval, boolean exact, int memory, double caution) {
    this.caution = caution;
    this.interval = interval;
    this.exact = exact;
    this.memory = memory;
  }

  /** For an oracle that measures no curvature. */
  public static AdaptiveMetric ofSecantsAlone() {
    return new AdaptiveMetric(0, false, USUAL_MEMORY, 1);
  }

  @Override
  public boolean wantsCurvature(double promisedShare) {
    if (interval == 0 || base == null) {
      return interval > 0;
    }
    gainedSince += promisedShare;
    int age = steps - measuredAt;
    // Curvature changes fastest at the start, so the first intervals are short whatever they cost.
    int due = Math.min(interval, Math.max(Integer.getInteger("early", 2), measuredAt));
    return age >= (gainedSince > SETTLED ? due : Integer.getInteger("late", 3) * interval);
  }

  @Override
  public void measured(Metric curvature) {
    offered = curvature;
  }

  @Override
  public void refused(double[] point, double[] gradient) {
    offered = null;
    learn(point, gradient);
  }

  @Override
  public Metric at(double[] centre, double[] gradient) {
    learn(centre, gradient);
    lastPoint = centre;
    lastGradient = gradient;
    if (offered != null) {
      base = offered;
      offered = null;
      measuredAt = steps;
      gainedSince = 0;
      if (exact) {
        pairs.clear();
      }
    }
    steps++;
    if (base == null) {
      // With nothing known, a first step of length one.
      base = new ScalarMetric(Math.max(Vec.norm(gradient), Double.MIN_NORMAL));
    }
    if (pairs.isEmpty()) {
      return base.rescaled(caution);
    }
    SecantPair newest = pairs.get(pairs.size() - 1);
    double factor = Vec.dot(newest.change(), base.solve(newest.change())) / newest.curvature();
    return new SecantMetric(base.rescaled(factor), pairs);
  }

  private void learn(double[] point, double[] gradient) {
    if (lastPoint == null || lastGradient == null) {
      return;
    }
    double[] step = Vec.minus(point, lastPoint);
    SecantPair pair = SecantPair.of(step, Vec.minus(gradient, lastGradient));
    // A change this small beside the slope itself is rounding, or a flat stretch.
    if (pair.curvature() > 1e-8 * Math.abs(Vec.dot(step, lastGradient)) + Double.MIN_NORMAL) {
      pairs.add(pair);
      if (pairs.size() > memory) {
        pairs.remove(0);
      }
    }
  }

  @Override
  public boolean isNewton() {
    return exact && steps - measuredAt == 1;
  }

  @Override
  public List<SecantPair> pairs() {
    return List.copyOf(pairs);
  }

  @Override
  public void restore(List<SecantPair> saved) {
    pairs.addAll(saved);
  }
}
