package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The default metric: L-BFGS whose initial matrix is the Hessian, or the part of it, that the
 * oracle last measured. How much the curvature has changed since is judged by the progress, which
 * is the sum of {@code predicted decrease / value} over the steps.
 */
public final class AdaptiveMetric implements MetricRule {
  /** Beyond this, more pairs cost more than they save. */
  public static final int USUAL_MEMORY = 20;

  /** While the progress grows by less, the curvature is as good as unchanged. */
  private static final double SETTLED = 1e-4;

  /**
   * The same threshold for an exact Hessian, whose fast convergence a smaller change would spoil.
   */
  private static final double SETTLED_EXACTLY = 1e-6;

  /** Settled curvature is still measured now and then, since rare directions may go on changing. */
  private static final int SETTLED_SLOWDOWN = 3;

  /** Curvature changes fastest at the start, so intervals double from here whatever they cost. */
  private static final int FIRST_INTERVAL = 3;

  /**
   * How often to measure curvature, and how to combine it with secant pairs. The planner sets it.
   *
   * @param interval outer steps between measurements, or 0 if the oracle has no curvature
   * @param shelfLife a measurement drops the pairs that are older by this much progress; 0 if it is
   *     exact
   * @param memory the most secant pairs to keep
   * @param caution the factor on the diagonal outside the Hessian's blocks, until a secant pair
   *     gives its scale
   */
  public record Schedule(int interval, double shelfLife, int memory, double caution) {}

  /**
   * Tells where a coordinate is at a corner of the penalty: at zero under an L1 term, or on a
   * bound.
   */
  public interface Corners {
    Corners NONE = (coordinate, value) -> false;

    boolean has(int coordinate, double value);
  }

  private record Dated(SecantPair pair, double began) {}

  private final Schedule schedule;
  private final Corners corners;
  private final List<Dated> pairs = new ArrayList<>();

  private @Nullable FactoredMetric base;
  private @Nullable Curvature offered;
  private boolean exact;
  private double @Nullable [] offeredAt;
  private double @Nullable [] lastPoint;
  private double @Nullable [] lastGradient;
  private int steps;
  private int measuredInStep;
  private double progress;
  private double progressAtCentre;
  private double progressAtMeasurement;

  public AdaptiveMetric(Schedule schedule, Corners corners) {
    this.corners = corners;
    this.schedule = schedule;
  }

  /** For an oracle that measures no curvature. */
  public static AdaptiveMetric ofSecantsAlone(int memory, Corners corners) {
    return new AdaptiveMetric(new Schedule(0, Double.POSITIVE_INFINITY, memory, 1), corners);
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    return isDue(promisedShare) ? CurvatureRequest.PLANNED : CurvatureRequest.NONE;
  }

  private boolean isDue(double promisedShare) {
    int interval = schedule.interval();
    if (interval == 0 || base == null) {
      return interval > 0;
    }
    progress += Math.min(1, promisedShare);

    int due = Math.min(interval, Math.max(FIRST_INTERVAL, measuredInStep));
    boolean settled =
        progress - progressAtMeasurement < (schedule.shelfLife() == 0 ? SETTLED_EXACTLY : SETTLED);
    return steps - measuredInStep >= (settled ? SETTLED_SLOWDOWN * interval : due);
  }

  @Override
  public void measured(Curvature curvature, double[] point) {
    offeredAt = point;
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
    progressAtCentre = progress;
    if (offered != null) {
      base = offered.metric();
      exact = offered.exact() != null;
      offered = null;
      measuredInStep = steps;
      progressAtMeasurement = progress;
      // Where part of the metric is a guess, the newest pair stays to set its scale.
      int kept = schedule.caution() > 1 && !exact ? 1 : 0;
      pairs
          .subList(0, Math.max(0, pairs.size() - kept))
          .removeIf(dated -> exact || progress - dated.began() >= schedule.shelfLife());
    }
    steps++;
    if (base == null) {
      // With nothing known, a first step of length one.
      base = new ScalarMetric(Math.max(Vec.norm(gradient), Double.MIN_NORMAL));
    }
    if (pairs.isEmpty()) {
      return exact ? base : base.rescaled(schedule.caution());
    }
    SecantPair newest = pairs.get(pairs.size() - 1).pair();
    double factor = scaleOf(base, newest, centre);
    return new SecantMetric(factor > 0 && factor < 1e100 ? base.rescaled(factor) : base, pairs());
  }

  /**
   * The factor {@code y' H^-1 y / s' y} of L-BFGS, on the coordinates that moved or are free to.
   * The gradient also changes along those that a corner of the penalty holds, and where H is nearly
   * zero, as for a rare column, they would make the factor huge and the steps vanish.
   */
  private double scaleOf(FactoredMetric metric, SecantPair pair, double[] centre) {
    IntPredicate onFace = j -> pair.step()[j] != 0 || !corners.has(j, centre[j]);
    if (IntStream.range(0, centre.length).allMatch(onFace)) {
      return Vec.dot(pair.change(), metric.solve(pair.change())) / pair.curvature();
    }
    int[] face = ParallelLoops.where(centre.length, onFace);
    double[] change = Vec.pick(pair.change(), face);
    return Vec.dot(change, metric.restrictedTo(face).solve(change)) / pair.curvature();
  }

  private void learn(double[] point, double[] gradient) {
    if (lastPoint == null || lastGradient == null) {
      return;
    }
    SecantPair.between(lastPoint, lastGradient, point, gradient)
        .ifPresent(pair -> pairs.add(new Dated(pair, progressAtCentre)));
    if (pairs.size() > schedule.memory()) {
      pairs.remove(0);
    }
  }

  @Override
  public boolean isNewton() {
    return exact && steps - measuredInStep == 1 && Arrays.equals(offeredAt, lastPoint);
  }

  @Override
  public List<SecantPair> pairs() {
    return pairs.stream().map(Dated::pair).toList();
  }

  @Override
  public void restore(List<SecantPair> saved) {
    saved.forEach(pair -> pairs.add(new Dated(pair, progress)));
  }
}
