package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses the richest curvature that is worth its cost. Costs are estimated from the statistics and
 * never timed, so that a fit can be repeated.
 */
public final class CurvaturePlanner {
  // Nanoseconds of one core, as measured on the hardware of docs/performance.md.
  private static final double TASK = 1e7;
  private static final double DENSE_CELL = 0.5;
  private static final double DENSE_PRODUCT = 0.1;
  private static final double SPARSE_PRODUCT = 1.5;
  private static final double EXPONENTIAL = 15;
  private static final double NUMBER_SENT = 8;

  /** The most numbers in all dense blocks together, which every task and the driver hold. */
  private static final double MOST_CELLS = 1 << 23;

  /** Fewer rows for each column give a sample that misleads. */
  private static final double ROWS_PER_COLUMN = 10;

  /** Blocks of single classes are rougher anyway, and few rows hold each one's curvature. */
  private static final double ROWS_PER_COLUMN_OF_A_CLASS = 4;

  /** The share of a pass that buys a larger sample than the least. */
  private static final double SAMPLE_BUDGET = 0.4;

  /** A sample of more than this share saves less than the exact Hessian gains. */
  private static final double LARGEST_SAMPLE = 1.0 / 3;

  // Passes that one measurement may cost: about what the next poorer metric loses.
  private static final double WORTH_OF_COUPLING = 6;
  private static final double WORTH_OF_BLOCKS = 60;
  private static final double WORTH_OF_HEAD = 0.3;

  /** Passes' worth of curvature for each step between measurements. */
  private static final double COST_PER_STEP = 1.5;

  /** A diagonal is too rough a metric to gain from being fresh. */
  private static final int TAIL_INTERVAL = 16;

  /** A rarer column shares too few rows with others for a dense block to matter. */
  private static final double COMMON = 0.001;

  /** Among columns this dense, only a block can undo correlation, so it is worth much more. */
  private static final double DENSE = 0.25;

  private final Design design;
  private final Statistics.Totals totals;
  private final int partitions;
  private final double[] densities;

  /** The mean number of a row's entries. */
  private final double entries;

  /** The same with each of equal columns counted. */
  private final double inputEntries;

  private final double pass;

  /** What the sums for the diagonal add to a pass. */
  private final double diagonal;

  private CurvaturePlanner(Design design, Statistics.Totals totals, int partitions) {
    this.design = design;
    this.totals = totals;
    this.partitions = partitions;
    densities = design.columns().densities();
    entries = Math.max(1 / totals.rows(), Arrays.stream(densities).sum());
    inputEntries =
        IntStream.range(0, densities.length)
            .mapToDouble(j -> densities[j] * design.multiplicity(j))
            .sum();
    int coefficientRows = design.coefficientRows();
    double products =
        totals.denseCells() * 2 * coefficientRows * DENSE_PRODUCT
            + totals.sparseEntries() * SPARSE_PRODUCT * (1.5 + coefficientRows / 2.0)
            + partitions * 8 * NUMBER_SENT * design.dimension();
    double losses = totals.rows() * EXPONENTIAL * (1 + coefficientRows);
    pass = products + losses + totals.denseCells() * DENSE_CELL + partitions * TASK;
    diagonal = 1.5 * products;
  }

  /** The memory of one task, or of the driver if that is less, bounds the sparse Hessian. */
  public static CurvaturePlan plan(
      Design design, Statistics.Totals totals, int partitions, long taskBytes) {
    CurvaturePlanner planner = new CurvaturePlanner(design, totals, partitions);
    int[] all = IntStream.range(0, design.columnCount()).toArray();
    // Beside L1 terms or bounds, the blocks of single classes are a much poorer metric.
    double coupling = design.penalty().isNone() ? WORTH_OF_COUPLING : WORTH_OF_BLOCKS;
    Optional<CurvaturePlan> coupled =
        design.coefficientRows() > 1 ? planner.within(coupling, all, true) : Optional.empty();
    CurvaturePlan blocks =
        coupled.or(() -> planner.within(WORTH_OF_BLOCKS, all, false)).orElseGet(planner::withTail);
    // Without an L1 term the set is all columns, and on dense rows their Hessian is not sparse.
    boolean dense = totals.denseCells() > totals.sparseEntries();
    return blocks.isWhole() || (dense && !design.penalty().hasL1())
        ? blocks
        : blocks.with(SparsePlanner.plan(design, totals, blocks, taskBytes));
  }

  /**
   * The passes that the exact Hessian adds to a plan's step; infinite if it is too large to hold.
   */
  public static double exactCost(
      CurvaturePlan plan, Design design, Statistics.Totals totals, int partitions) {
    if (plan.isExact()) {
      return plan.interval() == 1 ? 0 : 1;
    }
    CurvaturePlanner planner = new CurvaturePlanner(design, totals, partitions);
    BlockCost cost = planner.costOf(IntStream.range(0, design.columnCount()).toArray(), true);
    return (cost.fixed() + totals.rows() * cost.perRow()) / planner.pass;
  }

  private CurvaturePlan withTail() {
    int[] commonest =
        IntStream.range(0, densities.length)
            .filter(column -> densities[column] >= Math.max(2 / totals.rows(), COMMON))
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -densities[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    // With more dense columns than rows the Hessian is the ridge plus a matrix of low rank. Secant
    // pairs learn that
    // quickly, and a block on some of the columns would only lead the steps out of the rows' span.
    boolean lowRank =
        Arrays.stream(densities).filter(density -> density > DENSE).count() > totals.rows();
    for (int size = lowRank ? 0 : commonest.length; size > 0; size = size * 3 / 4) {
      int[] head = Arrays.stream(commonest, 0, size).sorted().toArray();
      double worth = densities[commonest[size - 1]] > DENSE ? WORTH_OF_BLOCKS : WORTH_OF_HEAD;
      Optional<CurvaturePlan> plan = within(worth, head, false);
      if (plan.isPresent()) {
        return plan.get();
      }
    }
    return new CurvaturePlan(
        new int[0],
        densities.length,
        design.coefficientRows(),
        false,
        1,
        TAIL_INTERVAL,
        inputEntries,
        SparsePlan.NONE);
  }

  /** Of measuring dense blocks once; infinite if they are too large to hold. */
  private record BlockCost(double fixed, double perRow, double leastRows) {}

  private BlockCost costOf(int[] head, boolean coupled) {
    double copies = coupled ? design.coefficientRows() : 1;
    double side = copies * (head.length + 1);
    double blocks = design.coefficientRows() / copies;
    double pairs =
        totals.entryPairs() / totals.rows() * Math.pow(copies * entriesIn(head) / entries, 2);
    double products = Math.min(side * side * DENSE_PRODUCT, pairs * SPARSE_PRODUCT) / 2;
    // While the driver receives and factors the blocks, every core waits.
    double fixed = partitions * blocks * side * side * (NUMBER_SENT + side * DENSE_PRODUCT / 4);
    return new BlockCost(
        blocks * side * side > MOST_CELLS ? Double.POSITIVE_INFINITY : fixed,
        blocks * (products + 3 * SPARSE_PRODUCT * Math.sqrt(pairs)),
        side * (blocks > 1 ? ROWS_PER_COLUMN_OF_A_CLASS : ROWS_PER_COLUMN));
  }

  /** The mean number of a row's entries in these columns. */
  private double entriesIn(int[] columns) {
    return Arrays.stream(columns).mapToDouble(column -> densities[column]).sum();
  }

  /** The plan with this head, if its blocks cost no more than so many passes to measure. */
  private Optional<CurvaturePlan> within(double passes, int[] head, boolean coupled) {
    BlockCost blocks = costOf(head, coupled);

    double share =
        Math.max(
                blocks.leastRows(),
                Math.max(SAMPLE_BUDGET * pass, blocks.fixed() / 2) / blocks.perRow())
            / totals.rows();
    double rate = share > LARGEST_SAMPLE ? 1 : share;
    double cost = blocks.fixed() + rate * totals.rows() * blocks.perRow();
    if (cost > passes * pass) {
      return Optional.empty();
    }
    int tail = densities.length - head.length;
    long interval = Math.round((cost + diagonal) / pass / COST_PER_STEP);
    return Optional.of(
        new CurvaturePlan(
            head,
            tail,
            design.coefficientRows(),
            coupled,
            rate,
            (int) Math.max(tail > 0 ? TAIL_INTERVAL : 1, interval),
            Math.max(0, inputEntries - entriesIn(head)),
            SparsePlan.NONE));
  }
}
