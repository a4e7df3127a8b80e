package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.WorkingSetRule;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lays out and prices the Hessian on a working set, dense or sparse. */
final class WorkingSetPlanner {
  // With more entries, handling them takes longer than the passes that they save.
  private static final long MOST_SPARSE_ENTRIES = 12_000_000;
  private static final long MOST_DENSE_ENTRIES = 20_000_000;

  // The heap allowed for each entry: a few copies of it, beside the cached rows.
  private static final long HEAP_PER_SPARSE_ENTRY = 256;
  private static final long HEAP_PER_DENSE_ENTRY = 80;

  /**
   * At most this share of a class's curvature is left out. Three times as much doubles the passes.
   */
  private static final double NEGLIGIBLE = 0.2;

  /** The classes of a row that are then left, once a model fits tolerably. */
  private static final int LIKELY_CLASSES = 4;

  /** Rows are drawn by their curvature, and then a larger sample saves no passes. */
  private static final double SAMPLE_ROWS_PER_MEMBER = 2;

  /**
   * A dense Hessian comes from a sample, which has too few rows of columns that are rarer than
   * this.
   */
  private static final double LEAST_DENSITY = 0.05;

  // What the panels and the padding of the dense kernel's buffers come to.
  private static final double BUFFER_PER_CLASS_AND_MEMBER = 50;
  private static final double BUFFER_PER_CLASS_SQUARED = 256;

  /** The set also holds coefficients that are about to leave zero. */
  private static final double MEMBERS_PER_NONZERO = 1.2;

  // A column with so many rows is guessed to have at least this share of its coefficients in the
  // set.
  private static final double COMMON = 100;
  private static final double COMMON_SHARE = 0.25;

  /** Without an L1 term no coordinate rests, and the descent takes this many times as long. */
  private static final double DESCENT_WITHOUT_L1 = 10;

  private final Shape shape;
  private final CostModel cost;
  private final long taskBytes;

  /** The share of the classes that are left in a row. */
  private final double likelyShare;

  private @Nullable PricedSet guessed;

  /** The expected size and cost of one way to hold the Hessian. */
  private record Estimate(
      boolean dense, int cap, double entries, double products, double measurement, double descent) {
    double seconds() {
      return measurement + 3 * descent;
    }
  }

  /** A plan with its price, and whether the set is expected to fit within its cap. */
  record PricedSet(WorkingSetPlan plan, Price price, boolean fits) {}

  WorkingSetPlanner(Shape shape, CostModel cost, long taskBytes) {
    this.shape = shape;
    this.cost = cost;
    this.taskBytes = taskBytes;
    likelyShare = Math.min(1, (double) LIKELY_CLASSES / shape.coefficientRows());
  }

  /** For the coefficients that are not zero at this point, or else for a guess at them. */
  PricedSet at(Optional<double[]> point) {
    if (point.isPresent() && !shape.penalty().isNone()) {
      return withMembers(membersAt(point.get()));
    }
    if (guessed == null) {
      guessed = withMembers(guessedMembers());
    }
    return guessed;
  }

  private double[] membersAt(double[] point) {
    double[] ofColumn = new double[shape.columns()];
    int rowLength = point.length / shape.coefficientRows();
    for (int j : shape.penalty().offCorners(point)) {
      if (j % rowLength < ofColumn.length) {
        ofColumn[j % rowLength] += MEMBERS_PER_NONZERO;
      }
    }
    return ofColumn;
  }

  private double[] guessedMembers() {
    double even =
        Math.min(
            shape.coefficientRows(),
            Math.max(cost.support(), WorkingSetRule.LEAST_GROWTH) / (shape.columns() + 1));
    return Arrays.stream(shape.densities())
        .map(
            density ->
                density * shape.rows() < COMMON
                    ? even
                    : Math.max(even, COMMON_SHARE * shape.coefficientRows()))
        .toArray();
  }

  /** For so many members in each column. */
  private PricedSet withMembers(double[] ofColumn) {
    double rowEntries = 1 + Vec.dot(ofColumn, shape.densities());
    Estimate sparse = sparse(ofColumn, rowEntries);
    Estimate dense = dense(1 + Arrays.stream(ofColumn).sum());
    Estimate best =
        dense.seconds() < sparse.seconds()
                && shape.rowEntries() > LEAST_DENSITY * shape.columns()
                && denseBuffers(dense.cap()) <= dense.cap()
            ? dense
            : sparse;
    double step = cost.pass() + best.descent();
    // Products grow with the square of a row's entries in the set, and may take twice the limit.
    double mostEntries =
        best.dense()
            ? Double.POSITIVE_INFINITY
            : rowEntries
                * Math.sqrt(Math.max(4, 2 * Planner.MOST_PASSES * cost.pass() / best.products()));
    boolean classes = shape.coefficientRows() > 1;
    WorkingSetPlan plan =
        new WorkingSetPlan(
            best.dense(),
            best.cap(),
            mostEntries,
            SAMPLE_ROWS_PER_MEMBER,
            classes ? NEGLIGIBLE : 0,
            best.measurement() / step);
    // Leaving unlikely classes out costs steps where each coefficient has few rows.
    double steps = classes && !best.dense() ? 2 : 1.1;
    return new PricedSet(
        plan,
        new Price(step, best.measurement(), steps, steps / (2 + plan.lifetime())),
        best.entries() <= 2.0 * best.cap());
  }

  /**
   * The numbers that the dense kernel holds besides its sums. It has buffers for each pair of
   * classes.
   */
  private double denseBuffers(int cap) {
    double classes = shape.coefficientRows();
    return BUFFER_PER_CLASS_AND_MEMBER * classes * Math.sqrt(2.0 * cap)
        + BUFFER_PER_CLASS_SQUARED * classes * classes;
  }

  private Estimate sparse(double[] ofColumn, double rowEntries) {
    // A sparse column has its coefficients in the very classes that are likely in its rows.
    double products =
        Math.pow(rowEntries / shape.rowEntries(), 2) * likelyShare * shape.entryPairs() / 2;
    return estimate(
        false,
        Math.min(MOST_SPARSE_ENTRIES, taskBytes / HEAP_PER_SPARSE_ENTRY),
        products + shape.rows() * rowEntries * likelyShare * 4,
        Math.min(products, shape.pairs(ofColumn)));
  }

  private Estimate dense(double members) {
    // A lasting Hessian has a larger sample, and leaves fewer classes out.
    double rows =
        Math.min(shape.rows(), WorkingSetPlan.LASTING_SAMPLE * SAMPLE_ROWS_PER_MEMBER * members);
    return estimate(
        true,
        Math.min(MOST_DENSE_ENTRIES, taskBytes / HEAP_PER_DENSE_ENTRY),
        rows * Math.pow(members * Math.min(1, 2 * likelyShare), 2) / 2,
        members * members / 2);
  }

  private Estimate estimate(boolean dense, long cap, double products, double entries) {
    double seconds = cost.triangleProducts(products, dense);
    return new Estimate(
        dense,
        (int) cap,
        entries,
        seconds,
        seconds + cost.triangleEntries(entries, dense) + cost.diagonal(),
        cost.descent(entries, dense) * (shape.penalty().hasL1() ? 1 : DESCENT_WITHOUT_L1));
  }
}
