package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.ConfinedMetric;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.ScalarMetric;
import io.apbm.optim.internal.metric.SecantMetric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.MetricRule;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The default metric: L-BFGS whose initial matrix is the Hessian, or the part of it, that the
 * oracle last measured. How much the curvature has changed since is judged by the {@link
 * SecantMemory#progress}.
 */
public final class AdaptiveMetric implements MetricRule {
  /** Beyond this, more pairs cost more than they save. */
  public static final int USUAL_MEMORY = 20;

  /** The usual {@link Schedule#settled}. */
  public static final double SETTLED = 1e-4;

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
   * @param caution the factor on the diagonal outside the Hessian's blocks, until a secant pair
   *     gives its scale
   * @param settled while the progress grows by less, the curvature is as good as unchanged
   */
  public record Schedule(
      int interval, double shelfLife, SecantMemory.Keeping memory, double caution, double settled) {
    /** For an oracle that measures no curvature. */
    public static Schedule ofSecantsAlone(int memory) {
      return new Schedule(
          0, Double.POSITIVE_INFINITY, SecantMemory.Keeping.plain(memory), 1, SETTLED);
    }
  }

  private final Schedule schedule;
  private final Penalty penalty;
  private final boolean exactSteps;
  private final SecantMemory memory;
  private @Nullable FactoredMetric base;
  private @Nullable Curvature offered;
  private boolean exact;
  private double @Nullable [] offeredAt;
  private int steps;
  private int measuredInStep;
  private double progressAtMeasurement;

  /** For a fit that has no other rule. */
  public AdaptiveMetric(Schedule schedule, Penalty penalty) {
    this(schedule, penalty, true, new SecantMemory(new double[0]));
  }

  /**
   * Unless its subproblems are solved exactly, a step leaves alone the coordinates that rest at a
   * corner of the penalty.
   */
  public AdaptiveMetric(
      Schedule schedule, Penalty penalty, boolean exactSteps, SecantMemory memory) {
    this.schedule = schedule;
    this.penalty = penalty;
    this.exactSteps = exactSteps;
    this.memory = memory;
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    memory.advance(promisedShare);
    return isDue() ? CurvatureRequest.PLANNED : CurvatureRequest.NONE;
  }

  private boolean isDue() {
    int interval = schedule.interval();
    if (interval == 0 || base == null) {
      return interval > 0;
    }

    int due = Math.min(interval, Math.max(FIRST_INTERVAL, measuredInStep));
    boolean settled = memory.progress() - progressAtMeasurement < schedule.settled();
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
    memory.learn(point, gradient, schedule.memory());
  }

  @Override
  public Metric at(double[] centre, double[] gradient) {
    memory.moveTo(centre, gradient, schedule.memory());
    if (offered != null) {
      base = offered.metric();
      exact = offered.exact() != null;
      offered = null;
      measuredInStep = steps;
      progressAtMeasurement = memory.progress();
      // Where part of the metric is a guess, the newest pair stays to set its scale.
      int kept = schedule.caution() > 1 && !exact ? 1 : 0;
      memory.expire(exact ? 0 : schedule.shelfLife(), kept);
    }
    steps++;
    if (base == null) {
      // With nothing known, a first step of length one.
      base = new ScalarMetric(Math.max(Vec.norm(gradient), Double.MIN_NORMAL));
    }
    FactoredMetric measured = base;
    if (exactSteps || penalty.isNone()) {
      return updated(measured, pairs(), j -> penalty.isCorner(j, centre[j]));
    }
    int[] movable = memory.withMoved(j -> penalty.mayMove(j, centre[j], gradient[j]));
    List<SecantPair> pairs = pairs();
    return new ConfinedMetric(
        movable,
        updated(
            measured.restrictedTo(movable),
            memory.pairsOn(movable),
            i -> penalty.isCorner(movable[i], centre[movable[i]])),
        () -> updated(measured, pairs, j -> penalty.isCorner(j, centre[j])));
  }

  private FactoredMetric updated(
      FactoredMetric measured, List<SecantPair> pairs, IntPredicate atCorner) {
    if (pairs.isEmpty()) {
      return exact ? measured : measured.rescaled(schedule.caution());
    }
    double factor = scaleOf(measured, pairs.get(pairs.size() - 1), atCorner);
    return new SecantMetric(
        factor > 0 && factor < 1e100 ? measured.rescaled(factor) : measured, pairs);
  }

  /**
   * The factor {@code y' H^-1 y / s' y} of L-BFGS, on the coordinates that moved or are free to.
   * The gradient also changes along those that a corner of the penalty holds, and where H is nearly
   * zero, as for a rare column, they would make the factor huge and the steps vanish.
   */
  private double scaleOf(FactoredMetric metric, SecantPair pair, IntPredicate atCorner) {
    int size = pair.step().length;
    int[] face =
        penalty.isNone()
            ? null
            : ParallelLoops.where(size, j -> pair.step()[j] != 0 || !atCorner.test(j));
    if (face == null || face.length == size) {
      return Vec.dot(pair.change(), metric.solve(pair.change())) / pair.curvature();
    }
    double[] change = Vec.pick(pair.change(), face);
    return Vec.dot(change, metric.restrictedTo(face).solve(change)) / pair.curvature();
  }

  @Override
  public boolean solvesExactly() {
    return exactSteps;
  }

  @Override
  public boolean isNewton() {
    return exact && steps - measuredInStep == 1 && Arrays.equals(offeredAt, memory.centre());
  }

  @Override
  public List<SecantPair> pairs() {
    return memory.pairs();
  }

  @Override
  public void restore(List<SecantPair> saved) {
    memory.restore(saved);
  }
}
