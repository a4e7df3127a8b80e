package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.WorkingSetRule;
import java.util.Optional;

/**
 * Decides whether a fit takes the Hessian on a working set, and whether that is dense or sparse.
 */
final class WorkingSetPlanner {
  // With more entries, handling them takes longer than the passes that they save.
  private static final long MOST_SPARSE_ENTRIES = 6_000_000;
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

  // What the panels and the padding of those buffers come to.
  private static final double BUFFER_PER_CLASS_AND_MEMBER = 50;
  private static final double BUFFER_PER_CLASS_SQUARED = 256;

  private final Shape shape;
  private final CostModel cost;

  /** The coefficients that a column is expected to have in the set, over all classes. */
  private final double perColumn;

  /** The share of the classes that are left in a row. */
  private final double likelyShare;

  WorkingSetPlanner(Shape shape, CostModel cost) {
    this.shape = shape;
    this.cost = cost;
    double firstShare = Math.min(1, (double) WorkingSetRule.LEAST_GROWTH / shape.dimension());
    perColumn = shape.coefficientRows() * Math.max(firstShare, shape.supportShare());
    likelyShare = Math.min(1, (double) LIKELY_CLASSES / shape.coefficientRows());
  }

  /** The expected size and cost of one way to hold the Hessian. */
  private record Estimate(
      boolean dense, double entries, double productSeconds, double entrySeconds) {
    double seconds() {
      return productSeconds + entrySeconds;
    }
  }

  Optional<Planner.Choice<WorkingSetPlan>> choose(long taskBytes) {
    Estimate sparse = sparse();
    Estimate dense = dense();
    int denseCap = (int) Math.min(MOST_DENSE_ENTRIES, taskBytes / HEAP_PER_DENSE_ENTRY);
    Estimate best =
        dense.seconds() < sparse.seconds() && denseBuffers(denseCap) <= denseCap ? dense : sparse;
    int cap =
        best.dense()
            ? denseCap
            : (int) Math.min(MOST_SPARSE_ENTRIES, taskBytes / HEAP_PER_SPARSE_ENTRY);
    double budget = Planner.WORTH_OF_CURVATURE * cost.pass();
    // The estimate of an L1 term's support errs on the high side.
    boolean pays =
        shape.penalty().hasL1()
            ? best.entries() <= 2.0 * cap
            : best.entries() <= cap && paysWithoutL1(best);
    if (!pays || best.productSeconds() > budget) {
      return Optional.empty();
    }
    // Products grow with the square of a row's entries in the set, and may take twice the budget.
    double rowEntries =
        best.dense()
            ? Double.POSITIVE_INFINITY
            : shape.rowEntries() * perColumn * Math.sqrt(2 * budget / best.productSeconds());
    double entriesPerPass = best.entries() * cost.pass() / best.seconds();
    WorkingSetPlan plan =
        new WorkingSetPlan(
            best.dense(),
            cap,
            rowEntries,
            SAMPLE_ROWS_PER_MEMBER,
            shape.coefficientRows() > 1 ? NEGLIGIBLE : 0,
            entriesPerPass);
    String why =
        shape.penalty().hasL1()
            ? "the whole Hessian is too large, and the L1 term keeps the set small"
            : "the ridge is weak and the rows are short";
    return Optional.of(new Planner.Choice<>(plan, why));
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

  private Estimate sparse() {
    double products = Math.pow(perColumn * likelyShare, 2) * shape.entryPairs() / 2;
    return estimate(
        false, products, Math.min(products, shape.columnPairs() * perColumn * perColumn));
  }

  private Estimate dense() {
    double members = perColumn * shape.columns();
    double rows = Math.min(shape.rows(), SAMPLE_ROWS_PER_MEMBER * members);
    return estimate(true, rows * Math.pow(members * likelyShare, 2) / 2, members * members / 2);
  }

  private Estimate estimate(boolean dense, double products, double entries) {
    return new Estimate(
        dense,
        entries,
        cost.triangleProducts(products, dense),
        cost.triangleEntries(entries, dense));
  }

  /**
   * Without an L1 term a diagonal under secant pairs does well, and its passes are cheap. It takes
   * about {@code 2 k^(1/8)} times as many, for the condition number k.
   */
  private boolean paysWithoutL1(Estimate estimate) {
    return cost.pass() + estimate.seconds()
        < 2 * Math.pow(shape.conditionNumber(), 1.0 / 8) * cost.pass();
  }
}
