package io.apbm.plan.internal;

import io.apbm.optim.internal.linalg.Indices;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Lays out and prices the dense blocks: one for all classes, one for each class, or blocks on the
 * commonest columns alone.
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

  /** The passes that the plainest plan's block may cost. */
  private static final double WORTH_OF_SPARSE_HEAD = 0.3;

  /** Passes' worth of curvature for each step between measurements. */
  private static final double COST_PER_STEP = 1.5;

  /** Steps between updates of the diagonal. Updating it more often saved no passes. */
  private static final int TAIL_INTERVAL = 16;

  /** A rarer column shares too few rows with others for a dense block to matter. */
  private static final double COMMON = 0.001;

  /** Among columns this dense, only a block can undo correlation. */
  private static final double DENSE = 0.25;

  // The steps that a digit takes near the optimum, by what the metric holds.
  private static final double EXACT_STEPS = 0.7;
  private static final double SAMPLED_STEPS = 1.5;
  private static final double BLOCK_STEPS = 4;
  private static final double DIAGONAL_STEPS = 5;

  /** Beside L1 terms or bounds, a metric that is not whole takes this many times as many. */
  private static final double AT_CORNERS = 1.4;

  /**
   * Rare columns depend on each other, and without a ridge only a richer metric sorts them out
   * quickly.
   */
  private static final double SPARSE_LASSO_STEPS = 18;

  private final Shape shape;
  private final CostModel cost;
  private final int[] all;
  private final double rowEntries;
  private final double inputRowEntries;

  /** A plan with the seconds of measuring and of factoring its blocks. */
  record Blocks(BlockPlan plan, double measurement, double factoring) {}

  BlockPlanner(Shape shape, CostModel cost) {
    this.shape = shape;
    this.cost = cost;
    all = IntStream.range(0, shape.columns()).toArray();
    rowEntries = shape.rowEntries();
    inputRowEntries = shape.inputRowEntries();
  }

  /**
   * The cheapest plan. Under an even ridge the optimum and every gradient lie in the span of the
   * rows. Any metric but an even one moves the steps out of that span, and only the ridge pulls
   * them back.
   */
  Blocks plainest() {
    return shape.penalty().isNone() && shape.hasEvenRidge()
        ? diagonal(true)
        : sparseHead().orElseGet(() -> diagonal(false));
  }

  Blocks diagonal(boolean even) {
    return new Blocks(
        new BlockPlan(
            new int[0],
            all.length,
            shape.coefficientRows(),
            false,
            1,
            TAIL_INTERVAL,
            inputRowEntries,
            even),
        cost.diagonal(),
        0);
  }

  Optional<Blocks> sparseHead() {
    return head(COMMON, WORTH_OF_SPARSE_HEAD)
        .filter(blocks -> blocks.plan().tail() > 0 && standsOut(blocks.plan().head()));
  }

  /**
   * A block on a few of many columns that are all alike does harm, since it ignores most of what
   * they are correlated with.
   */
  private boolean standsOut(int[] head) {
    return shape.rowEntriesIn(head) / head.length > 4 * rowEntries / all.length;
  }

  /** A block on the dense columns, if they hold most entries. */
  private Optional<Blocks> denseHead() {
    return head(DENSE, Planner.MOST_PASSES)
        .filter(
            blocks ->
                2 * shape.rowEntriesIn(blocks.plan().head()) > rowEntries
                    && blocks.measurement() > plainest().measurement());
  }

  /** The richer plans that fit the memory, plainest first. */
  List<Blocks> richer() {
    boolean classes = shape.coefficientRows() > 1;
    Optional<Blocks> ofEach = on(all, false);
    return Stream.of(ofEach.or(this::denseHead), classes ? on(all, true) : Optional.<Blocks>empty())
        .flatMap(Optional::stream)
        .toList();
  }

  Price priceOf(Blocks blocks, boolean plainest) {
    BlockPlan plan = blocks.plan();
    boolean corners = !shape.penalty().isNone();
    boolean sparseLasso =
        shape.penalty().hasL1() && !shape.hasRidge() && rowEntries < DENSE * all.length / 10;
    double rough =
        plainest && sparseLasso
            ? SPARSE_LASSO_STEPS
            : (plainest ? DIAGONAL_STEPS : BLOCK_STEPS) * (corners ? AT_CORNERS : 1);
    double steps = plan.isExact() ? EXACT_STEPS : plan.isWhole() ? SAMPLED_STEPS : rough;
    // Each step then factors the blocks anew on its own coordinates, for its scale and for its
    // solve.
    double solve = corners ? 2 * blocks.factoring() + cost.descentOverSupport() : 0;
    return new Price(
        cost.pass() + solve,
        blocks.measurement(),
        steps,
        Math.max(0.2, steps / plan.interval() / 3));
  }

  /** The passes that the exact Hessian adds to a step of this plan. */
  double hessianPasses(BlockPlan plan) {
    if (plan.isExact()) {
      return plan.interval() == 1 ? 0 : 1;
    }
    if (!fits(all.length, shape.coefficientRows())) {
      return Double.POSITIVE_INFINITY;
    }
    CostModel.BlockSeconds seconds = cost.blocks(all, shape.coefficientRows());
    return (seconds.fixed() + shape.rows() * seconds.perRow()) / cost.pass();
  }

  /**
   * The largest block on columns of at least this density that costs no more than so many passes.
   */
  private Optional<Blocks> head(double density, double passes) {
    double[] densities = shape.densities();
    // With more dense columns than rows, a block would be singular and mislead the steps.
    if (Indices.where(all.length, column -> densities[column] > DENSE).length > shape.rows()) {
      return Optional.empty();
    }
    double least = Math.max(2 / shape.rows(), density);
    int[] commonest =
        Arrays.stream(Indices.where(all.length, column -> densities[column] >= least))
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -densities[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    return IntStream.iterate(commonest.length, size -> size > 0, size -> size * 3 / 4)
        .filter(size -> fits(size, 1))
        .mapToObj(
            size -> on(Arrays.stream(commonest, 0, size).sorted().toArray(), false).orElseThrow())
        .filter(blocks -> blocks.measurement() - cost.diagonal() <= passes * cost.pass())
        .findFirst();
  }

  private boolean fits(int columns, int classesInBlock) {
    return (double) shape.coefficientRows() * classesInBlock * Math.pow(columns + 1.0, 2)
        <= MOST_CELLS;
  }

  private Optional<Blocks> on(int[] head, boolean coupled) {
    int classesInBlock = coupled ? shape.coefficientRows() : 1;
    if (!fits(head.length, classesInBlock)) {
      return Optional.empty();
    }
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
    double measurement = seconds.fixed() + rate * shape.rows() * seconds.perRow() + cost.diagonal();
    int tail = all.length - head.length;
    long interval = Math.round(measurement / cost.pass() / COST_PER_STEP);
    BlockPlan plan =
        new BlockPlan(
            head,
            tail,
            shape.coefficientRows(),
            coupled,
            rate,
            (int) Math.max(tail > 0 ? TAIL_INTERVAL : 1, interval),
            tail > 0 ? Math.max(0, inputRowEntries - shape.rowEntriesIn(head)) : 0,
            false);
    return Optional.of(new Blocks(plan, measurement, seconds.factoring()));
  }
}
