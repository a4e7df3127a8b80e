package io.apbm.plan.internal;

/**
 * Estimates seconds by the clock, as {@code job latency + executors' work / tasks + bytes / link +
 * driver's work}. Nothing is timed, so that a fit can be repeated.
 */
final class CostModel {
  // Seconds of one core, as measured on the hardware of docs/performance.md.
  private static final double DENSE_CELL = 0.5e-9;
  private static final double DENSE_PRODUCT = 0.1e-9;
  private static final double SPARSE_PRODUCT = 1.5e-9;
  private static final double EXPONENTIAL = 15e-9;

  /** A product in a sparse triangle, with its share of sorting the entries. */
  private static final double TRIANGLE_PRODUCT = 4e-9;

  // Seconds of the driver in one step: for a coefficient, for one that is not zero, and for an
  // entry of a working set's Hessian.
  private static final double COEFFICIENT = 40e-9;
  private static final double NONZERO = 250e-9;
  private static final double DENSE_ENTRY = 8e-9;
  private static final double SPARSE_ENTRY = 56e-9;

  /** Of packing and adding up an entry of that Hessian. */
  private static final double MERGED_ENTRY = 20e-9;

  /**
   * With more tasks the tree splits the sums by ranges, and no link carries more than this many.
   */
  private static final int MOST_SUMS_ON_A_LINK = 4;

  private final Shape shape;
  private final Resources resources;
  private final double rowEntries;
  private final double pass;
  private final double support;

  CostModel(Shape shape, Resources resources) {
    this.shape = shape;
    this.resources = resources;
    rowEntries = shape.rowEntries();
    pass = plainPass();
    support = shape.dimension() * shape.supportShare();
  }

  /**
   * Of measuring dense blocks once, of each row in them, and the part of the first that factors
   * them.
   */
  record BlockSeconds(double fixed, double perRow, double factoring) {}

  /** A step whose pass brings the value and the gradient alone. */
  double pass() {
    return pass;
  }

  private double plainPass() {
    double losses = shape.rows() * EXPONENTIAL * (1 + shape.coefficientRows());
    double broadcast = Double.BYTES * shape.dimension() / resources.bytesPerSecond();
    return resources.jobSeconds()
        + broadcast
        + gradient()
        + onExecutors(losses + shape.denseCells() * DENSE_CELL);
  }

  /** What the Hessian's diagonal adds to a pass. */
  double diagonal() {
    return 1.5 * gradient();
  }

  private double gradient() {
    int width = shape.coefficientRows();
    double products =
        shape.denseCells() * 2 * width * DENSE_PRODUCT
            + shape.sparseEntries() * SPARSE_PRODUCT * (1.5 + width / 2.0);
    return onExecutors(products)
        + toDriver((double) Double.BYTES * shape.dimension())
        + COEFFICIENT * shape.dimension();
  }

  /** Of dense blocks on these columns, each of which spans so many classes. */
  BlockSeconds blocks(int[] head, int classesInBlock) {
    double side = classesInBlock * (head.length + 1.0);
    double blocks = (double) shape.coefficientRows() / classesInBlock;
    double pairs =
        shape.entryPairs()
            / shape.rows()
            * Math.pow(classesInBlock * shape.rowEntriesIn(head) / rowEntries, 2);
    double products = Math.min(side * side * DENSE_PRODUCT, pairs * SPARSE_PRODUCT) / 2;
    double factoring = side * side * side * DENSE_PRODUCT / 4;
    return new BlockSeconds(
        blocks * (toDriver(Double.BYTES * side * side / 2) + factoring),
        blocks * onExecutors(products + 3 * SPARSE_PRODUCT * Math.sqrt(pairs)),
        blocks * factoring);
  }

  /** Of the executors' products for the Hessian on a working set. */
  double triangleProducts(double products, boolean dense) {
    return onExecutors(products * (dense ? DENSE_PRODUCT : TRIANGLE_PRODUCT));
  }

  /** Of sending its entries. */
  double triangleEntries(double entries, boolean dense) {
    return toDriver(entries * (dense ? Float.BYTES : Integer.BYTES + Double.BYTES))
        + entries * MERGED_ENTRY;
  }

  /** Of one step's coordinate descent under secant pairs, apart from any entries of a Hessian. */
  double descentOverSupport() {
    return support * NONZERO;
  }

  /** Of one step's coordinate descent over them. */
  double descent(double entries, boolean dense) {
    return entries * (dense ? DENSE_ENTRY : SPARSE_ENTRY);
  }

  private double onExecutors(double coreSeconds) {
    return coreSeconds / resources.tasks();
  }

  private double toDriver(double bytesOfASum) {
    return Math.min(resources.tasks(), MOST_SUMS_ON_A_LINK)
        * bytesOfASum
        / resources.bytesPerSecond();
  }

  /** The expected number of coefficients that are not zero. */
  double support() {
    return support;
  }
}
