package io.apbm.plan.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses the dense blocks: one for all classes, one for each class, or blocks on the commonest
 * columns alone.
 */
final class BlockPlanner {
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
  private static final double WORTH_OF_SPARSE_HEAD = 0.3;

  /** Passes' worth of curvature for each step between measurements. */
  private static final double COST_PER_STEP = 1.5;

  /** A diagonal is too rough a metric to gain from being fresh. */
  private static final int TAIL_INTERVAL = 16;

  /** A rarer column shares too few rows with others for a dense block to matter. */
  private static final double COMMON = 0.001;

  /** Among columns this dense, only a block can undo correlation, so it is worth much more. */
  private static final double DENSE = 0.25;

  /**
   * Above this condition number the ridge is too weak to pull a step back out of the null space
   * soon.
   */
  private static final double WEAK_RIDGE = 100;

  private final Shape shape;
  private final CostModel cost;
  private final int[] all;

  BlockPlanner(Shape shape, CostModel cost) {
    this.shape = shape;
    this.cost = cost;
    all = IntStream.range(0, shape.columns()).toArray();
  }

  Planner.Choice<BlockPlan> choose() {
    // Beside L1 terms or bounds, the blocks of single classes are a much poorer metric.
    double coupling = shape.penalty().isNone() ? WORTH_OF_COUPLING : Planner.WORTH_OF_CURVATURE;
    return (shape.coefficientRows() > 1
            ? within(coupling, all, true)
            : Optional.<Planner.Choice<BlockPlan>>empty())
        .or(() -> within(Planner.WORTH_OF_CURVATURE, all, false))
        .orElseGet(this::withTail);
  }

  /** The passes that the exact Hessian adds to a step of this plan. */
  double hessianPasses(BlockPlan plan) {
    if (plan.isExact()) {
      return plan.interval() == 1 ? 0 : 1;
    }
    CostModel.BlockSeconds seconds = cost.blocks(all, shape.coefficientRows());
    return fits(all, shape.coefficientRows())
        ? (seconds.fixed() + shape.rows() * seconds.perRow()) / cost.pass()
        : Double.POSITIVE_INFINITY;
  }

  private Planner.Choice<BlockPlan> withTail() {
    BlockPlan diagonal =
        new BlockPlan(
            new int[0],
            all.length,
            shape.coefficientRows(),
            false,
            1,
            TAIL_INTERVAL,
            shape.inputRowEntries());
    if (headWouldHurt()) {
      return new Planner.Choice<>(
          diagonal,
          "with more columns than rows a block would lead the steps out of the rows' span");
    }
    double[] densities = shape.densities();
    int[] commonest =
        Arrays.stream(all)
            .filter(column -> densities[column] >= Math.max(2 / shape.rows(), COMMON))
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -densities[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    for (int size = commonest.length; size > 0; size = size * 3 / 4) {
      double worth =
          densities[commonest[size - 1]] > DENSE
              ? Planner.WORTH_OF_CURVATURE
              : WORTH_OF_SPARSE_HEAD;
      Optional<Planner.Choice<BlockPlan>> choice =
          within(worth, Arrays.stream(commonest, 0, size).sorted().toArray(), false);
      if (choice.isPresent()) {
        return choice.get();
      }
    }
    return new Planner.Choice<>(diagonal, "no block is worth its cost");
  }

  /**
   * With more columns than rows, the Hessian is the ridge plus a matrix of low rank. Under a
   * uniform ridge the optimum and every gradient lie in the span of the rows. A dense block moves
   * the steps out of that span, and only the ridge pulls them back.
   */
  private boolean headWouldHurt() {
    long denseColumns = Arrays.stream(shape.densities()).filter(density -> density > DENSE).count();
    return denseColumns > shape.rows()
        || (all.length > shape.rows()
            && shape.hasEvenRidge()
            && shape.conditionNumber() > WEAK_RIDGE);
  }

  private boolean fits(int[] head, int classesInBlock) {
    return (double) shape.coefficientRows() * classesInBlock * Math.pow(head.length + 1, 2)
        <= MOST_CELLS;
  }

  /** The plan with this head, if its blocks cost no more than so many passes to measure. */
  private Optional<Planner.Choice<BlockPlan>> within(double worth, int[] head, boolean coupled) {
    int classesInBlock = coupled ? shape.coefficientRows() : 1;
    CostModel.BlockSeconds seconds = cost.blocks(head, classesInBlock);
    double leastRows =
        classesInBlock
            * (head.length + 1.0)
            * (classesInBlock < shape.coefficientRows()
                ? ROWS_PER_COLUMN_OF_A_CLASS
                : ROWS_PER_COLUMN);
    double affordableRows =
        Math.max(SAMPLE_BUDGET * cost.pass(), seconds.fixed() / 2) / seconds.perRow();
    double share = Math.max(leastRows, affordableRows) / shape.rows();
    double rate = share > LARGEST_SAMPLE ? 1 : share;
    double passes = (seconds.fixed() + rate * shape.rows() * seconds.perRow()) / cost.pass();
    if (!fits(head, classesInBlock) || passes > worth) {
      return Optional.empty();
    }
    int tail = all.length - head.length;
    long interval = Math.round((passes + cost.diagonal() / cost.pass()) / COST_PER_STEP);
    BlockPlan plan =
        new BlockPlan(
            head,
            tail,
            shape.coefficientRows(),
            coupled,
            rate,
            (int) Math.max(tail > 0 ? TAIL_INTERVAL : 1, interval),
            tail > 0 ? Math.max(0, shape.inputRowEntries() - shape.rowEntriesIn(head)) : 0);
    String richer = plan.isExact() ? "" : ", and more of the Hessian is not worth its cost";
    return Optional.of(
        new Planner.Choice<>(
            plan,
            String.format(Locale.ROOT, "measuring it costs about %.1f passes%s", passes, richer)));
  }
}
