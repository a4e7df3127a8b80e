package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.data.Statistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses the richest curvature that is worth its cost. Costs are estimated from the statistics, in
 * nanoseconds of one core, and never timed, so that a fit can be repeated.
 */
public final class CurvaturePlanner {
  private static final double TASK = 8e6;
  private static final double DENSE_CELL = 0.5;
  private static final double DENSE_PRODUCT = 0.1;
  private static final double SPARSE_PRODUCT = 0.9;
  private static final double EXPONENTIAL = 10;
  private static final double NUMBER_SENT = 8;

  /** The most numbers in all dense blocks together, which every task and the driver hold. */
  private static final double MOST_CELLS = 1 << 23;

  /** Fewer rows for each column give a sample that misleads. */
  private static final double ROWS_PER_COLUMN = Integer.getInteger("rpc", 10);

  /** Passes that one measurement may cost: what the next poorer metric typically loses. */
  private static final double WORTH_OF_COUPLING = Integer.getInteger("couple", 6);

  private static final double WORTH_OF_BLOCKS = 60;
  private static final double WORTH_OF_HEAD = Double.parseDouble(System.getProperty("headw", "1"));

  /** A rarer column shares too few rows with others for a dense block to matter. */
  private static final double COMMON_SHARE =
      Double.parseDouble(System.getProperty("common", "0.001"));

  private final Design design;
  private final Statistics.Totals totals;
  private final int partitions;
  private final double entries;
  private final double pass;

  private CurvaturePlanner(Design design, Statistics.Totals totals, int partitions) {
    this.design = design;
    this.totals = totals;
    this.partitions = partitions;
    entries = Math.max(1, Arrays.stream(design.columns().counts()).sum());
    int sets = design.sets();
    pass =
        totals.denseCells() * (DENSE_CELL + 2 * sets * DENSE_PRODUCT)
            + totals.sparseEntries() * SPARSE_PRODUCT * (1.5 + sets / 2.0)
            + totals.rows() * EXPONENTIAL * (1 + sets)
            + partitions * (TASK + 4 * NUMBER_SENT * design.dimension());
  }

  /**
   * The plan for this data.
   *
   * @param composite whether there are L1 terms or bounds, beside which the blocks of single
   *     classes are a much poorer metric
   */
  public static CurvaturePlan plan(
      Design design, Statistics.Totals totals, int partitions, boolean composite) {
    CurvaturePlanner planner = new CurvaturePlanner(design, totals, partitions);
    int[] all = IntStream.range(0, design.columnCount()).toArray();
    double coupling = composite ? WORTH_OF_BLOCKS : WORTH_OF_COUPLING;
    return (design.sets() > 1
            ? planner.within(coupling, all, true)
            : Optional.<CurvaturePlan>empty())
        .or(() -> planner.within(WORTH_OF_BLOCKS, all, false))
        .orElseGet(planner::withTail);
  }

  private CurvaturePlan withTail() {
    double[] counts = design.columns().counts();
    int[] commonest =
        IntStream.range(0, counts.length)
            .filter(column -> counts[column] >= Math.max(2, COMMON_SHARE * totals.rows()))
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -counts[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    for (int size = commonest.length; size > 0; size = size * 3 / 4) {
      int[] head = Arrays.stream(commonest, 0, size).sorted().toArray();
      // Where the rows are dense, the head is all that stands between the fit and their
      // correlation.
      double worth =
          counts[commonest[size - 1]] > totals.rows() / 4 ? WORTH_OF_BLOCKS : WORTH_OF_HEAD;
      Optional<CurvaturePlan> plan = within(worth, head, false);
      if (plan.isPresent()) {
        return plan.get();
      }
    }
    int columns = design.columnCount();
    return new CurvaturePlan(
        new int[0], columns, design.sets(), false, 1, 2, entries / totals.rows());
  }

  /** The plan with this head, if one measurement costs no more than so many passes. */
  private Optional<CurvaturePlan> within(double passes, int[] head, boolean coupled) {
    double side = (head.length + 1.0) * (coupled ? design.sets() : 1);
    double blocks = coupled ? 1 : design.sets();
    if (blocks * side * side > MOST_CELLS) {
      return Optional.empty();
    }
    double headEntries = Arrays.stream(head).mapToDouble(c -> design.columns().counts()[c]).sum();
    double scale = headEntries / entries * (coupled ? design.sets() : 1);
    double pairs = totals.entryPairs() / totals.rows() * scale * scale;
    double perRow =
        blocks
            * (Math.min(side * side * DENSE_PRODUCT, pairs * SPARSE_PRODUCT) / 2
                + 4 * Math.sqrt(pairs));
    // While the driver receives and factors the blocks, every core waits.
    double fixed = partitions * blocks * side * side * (NUMBER_SENT + side * DENSE_PRODUCT / 4);
    double sample =
        Math.max(
            ROWS_PER_COLUMN * side,
            Math.max(Double.parseDouble(System.getProperty("budget", "0.5")) * pass, fixed / 2)
                / perRow);
    double rate =
        Integer.getInteger("exactf", 3) * sample > totals.rows() ? 1 : sample / totals.rows();
    double cost = (fixed + rate * totals.rows() * perRow) / pass;
    int tail = design.columnCount() - head.length;
    int interval =
        (int)
            Math.max(
                tail > 0 ? 3 : 1,
                Math.round(cost / Double.parseDouble(System.getProperty("per", "1.5"))));
    double tailEntries = (entries - headEntries) / totals.rows();
    return cost > passes
        ? Optional.empty()
        : Optional.of(
            new CurvaturePlan(head, tail, design.sets(), coupled, rate, interval, tailEntries));
  }
}
