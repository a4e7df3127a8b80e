package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.metric.ConfinedMetric;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.MetricRule;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The metric for large models with few nonzero coefficients: the Hessian on a {@link WorkingSet}.
 * Damping and continuation keep the early steps stable and the set small:
 *
 * <ul>
 *   <li>each coordinate is damped in proportion to its violation of the optimality conditions,
 *       since the curvature of a rare column changes as fast as it moves. This vanishes at the
 *       optimum, which keeps the rate of Newton's method, and unlike a larger rho it does not slow
 *       the coordinates that are already right;
 *   <li>a weight on that damping follows how well the steps agree with their prediction, as in the
 *       method of Levenberg and Marquardt;
 *   <li>the L1 term starts high, and falls to its true weight within a few steps.
 * </ul>
 */
public final class WorkingSetRule implements MetricRule {
  /**
   * Coordinates at a corner that may join at once: this many, or as many as are off their corners.
   */
  public static final int LEAST_GROWTH = 500;

  /** Continuation: each step multiplies the L1 weight by this, until it reaches the true one. */
  private static final double L1_FALL = 0.3;

  /**
   * The same factor once the Hessian nears its cap on entries. A fast fall lets in more columns
   * than the optimum has.
   */
  private static final double GENTLE_L1_FALL = 0.6;

  /**
   * The share of the cap from which the Hessian is crowded: two doublings of the set overflow it.
   */
  private static final double CROWDED = 0.08;

  /**
   * A coordinate's diagonal entry gains {@code DAMPING * violation * reach}, with reach the
   * column's largest entry.
   */
  private static final double DAMPING = 0.2;

  /**
   * It also gains {@code STIFFENING * (weight - 1)} times its own curvature, with the
   * Levenberg-Marquardt weight.
   */
  private static final double STIFFENING = 0.3;

  /**
   * The factor on the curvature of a column that joins after the pass. Such columns may be
   * collinear, so their steps must be short.
   */
  private static final double LATECOMER_STIFFNESS = 100;

  /**
   * A Hessian on less than this share of the set lacks most of its entries. Its steps then gain no
   * more than a diagonal's, at several times the cost.
   */
  private static final double LEAST_COVERAGE = 0.4;

  /** After this many null steps with a truncated Hessian, the fit gives up the working set. */
  private static final int MOST_MISLED_STEPS = 8;

  /** A step that promises less than this share of the value changes the curvature little. */
  private static final double SETTLED = 1e-3;

  /**
   * While each step promises less than this share of the one before, an old Hessian is as good as a
   * new one.
   */
  private static final double FAST_FALL = 0.3;

  /** A null step shows that the Hessian is out of date, and ages it by this many passes. */
  private static final int NULL_STEP_AGE = 3;

  /**
   * What the planner allows.
   *
   * @param cap the most entries that the oracle gives
   * @param pairs they stand in for what the Hessian lacks and keep an old one up to date
   * @param lifetime the passes that a Hessian serves once the steps are short
   * @param allRows whether every Hessian sees all rows and classes, and not only one that is meant
   *     to last
   */
  public record Budget(int cap, SecantMemory.Keeping pairs, int lifetime, boolean allRows) {}

  private final Penalty penalty;
  private final IntToDoubleFunction reach;
  private final Budget budget;
  private final SecantMemory memory;
  private @Nullable WorkingSetHessian measured;

  private int[] requested = {};
  private double weight = 1;
  private double promisedBefore;
  private double l1Multiple = 1;
  private double l1Fall = L1_FALL;
  private int misledSteps;

  /** The share of the working set on which the Hessian was last measured. */
  private double coverage = 1;

  /** The passes since then, and more for null steps. */
  private int age;

  /** Whether it is accurate enough to serve several short steps. */
  private boolean lasting;

  /** The gradient at the centre, inside the centring of the metric. */
  private double[] slopes;

  /**
   * For an oracle that answers {@link CurvatureRequest.OnWorkingSet}.
   *
   * @param reach the most that one unit of a coordinate moves any row's margin
   */
  public WorkingSetRule(
      Penalty penalty, IntToDoubleFunction reach, Budget budget, SecantMemory memory) {
    this.penalty = penalty;
    this.reach = reach;
    this.budget = budget;
    this.memory = memory;
    slopes = memory.gradient();
  }

  @Override
  public Optional<String> whyUnfit() {
    return misledSteps >= MOST_MISLED_STEPS || coverage < LEAST_COVERAGE
        ? Optional.of("the working set has outgrown the Hessian that a pass can bring")
        : Optional.empty();
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    memory.advance(promisedShare);
    age++;
    double[] centre = memory.centre();
    boolean settled = centre.length > 0 && l1Multiple == 1 && promisedShare < SETTLED;
    WorkingSetHessian last = measured;
    boolean fast = promisedShare < FAST_FALL * promisedBefore;
    promisedBefore = promisedShare;
    if (settled && lasting && last != null && (age < budget.lifetime() || fast)) {
      return CurvatureRequest.NONE;
    }
    // The length of each coordinate's move in the metric, or at first its size.
    IntToDoubleFunction urgency =
        j ->
            last == null
                ? Math.abs(point[j])
                : Math.abs(point[j] - centre[j])
                    * Math.sqrt(last.variances()[j] + last.diagonal()[j]);
    requested =
        WorkingSet.forPass(
            point,
            slopes.length == 0 ? new double[point.length] : slopes,
            penalty.scaled(nextL1Multiple()),
            urgency);
    lasting = settled || budget.allRows();

    return new CurvatureRequest.OnWorkingSet(requested, settled);
  }

  @Override
  public void measured(WorkingSetHessian hessian) {
    measured = hessian;
    age = 0;
    coverage = (hessian.block().coordinates().length + 1.0) / (requested.length + 1);
  }

  @Override
  public Metric at(double[] point, double[] gradient) {
    WorkingSetHessian hessian = Objects.requireNonNull(measured);
    slopes = hessian.centring().invertTransposed(gradient);
    l1Multiple = memory.centre().length == 0 ? firstL1Multiple(point) : nextL1Multiple();
    l1Fall =
        hessian.block().triangle().entries() > CROWDED * budget.cap() ? GENTLE_L1_FALL : L1_FALL;
    memory.moveTo(point, gradient, budget.pairs());
    if (age == 0 && coverage >= 1) {
      memory.expire(0, 0);
    }
    Penalty present = penalty.scaled(l1Multiple);
    // A Hessian that is used again leaves the set free to follow the latest gradient.
    int[] set =
        age == 0
            ? requested
            : Indices.concat(
                requested,
                WorkingSet.worst(
                    WorkingSet.violators(point, slopes, present, 1),
                    slopes,
                    present,
                    requested.length));
    boolean[] inSet = new boolean[point.length];
    Arrays.stream(set).forEach(j -> inSet[j] = true);
    Arrays.stream(hessian.block().coordinates()).forEach(j -> inSet[j] = true);
    boolean[] late = new boolean[point.length];
    Arrays.stream(WorkingSet.latecomers(set, inSet, point, slopes, present))
        .forEach(j -> late[j] = true);
    int[] movable = memory.withMoved(j -> inSet[j] || late[j] || !present.isCorner(j, point[j]));
    double[] centred = slopes;
    double trust = weight;
    IntToDoubleFunction damping =
        j ->
            trust
                    * DAMPING
                    * Math.abs(present.steepest(j, point[j], centred[j]))
                    * reach.applyAsDouble(j)
                + ((trust - 1) * STIFFENING + (late[j] ? LATECOMER_STIFFNESS : 0))
                    * hessian.variances()[j];
    List<SecantPair> pairs = memory.pairs();

    return new ConfinedMetric(
        movable,
        hessian
            .restrictedTo(movable)
            .forStep(
                Arrays.stream(movable).mapToDouble(damping).toArray(), memory.pairsOn(movable)),
        () ->
            hessian.forStep(
                IntStream.range(0, point.length).mapToDouble(damping).toArray(), pairs));
  }

  /**
   * The first L1 weight of the continuation, as a multiple of the true one: {@code max(1, L1_FALL *
   * lambdaMax / lambda)}. At lambdaMax every zero would stay at zero.
   */
  private double firstL1Multiple(double[] point) {
    double[] l1 = penalty.l1();
    return IntStream.range(0, l1.length)
        .filter(j -> point[j] == 0 && l1[j] > 0 && penalty.steepest(j, 0, slopes[j]) != 0)
        .mapToDouble(j -> L1_FALL * Math.abs(slopes[j]) / l1[j])
        .reduce(1, Math::max);
  }

  private double nextL1Multiple() {
    return Math.max(1, l1Fall * l1Multiple);
  }

  @Override
  public double l1Multiple() {
    return l1Multiple;
  }

  @Override
  public void agreed(double share) {
    weight = Math.max(1, weight * (share > 0.7 ? 0.5 : share > 0.3 ? 1 : share > 0.01 ? 2 : 4));
  }

  @Override
  public void refused(double[] point, double[] gradient) {
    misledSteps += coverage < 1 ? 1 : 0;
    age += NULL_STEP_AGE;
    memory.learn(point, gradient, budget.pairs());
  }

  /** The set is chosen for the trial point, which must therefore be the next centre. */
  @Override
  public boolean suitsMomentum() {
    return false;
  }

  @Override
  public boolean solvesExactly() {
    return false;
  }
}
