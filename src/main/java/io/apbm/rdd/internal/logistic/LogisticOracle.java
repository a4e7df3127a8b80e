package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.DenseTriangle;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.plan.PassSummary;
import io.apbm.plan.internal.BlockPlan;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Resources;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.aggregate.TreeAggregate;
import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.data.Shear;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Scalars;
import io.apbm.rdd.internal.kernel.Sums;
import io.apbm.rdd.internal.kernel.Weighting;
import io.apbm.rdd.internal.kernel.WorkingSetRequest;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The mean logistic loss plus the ridge, as one tree-aggregate over cached tiles for each pass. */
public final class LogisticOracle implements Oracle, AutoCloseable {
  /** Less curvature than this many numbers costs too little traffic to be worth rounding. */
  private static final long ROUNDED_FROM = 1 << 16;

  /**
   * The rows of a fit, and what was measured on them.
   *
   * @param seat null unless the fit shares its passes with others
   * @param latestGradient where the last fit with an L1 term ended
   */
  public record Data(
      CachedTiles tiles,
      Subset subset,
      Statistics statistics,
      SharedPasses.@Nullable Seat seat,
      KnownGradient nullGradient,
      KnownGradient latestGradient) {
    public Data(CachedTiles tiles, Subset subset, Statistics statistics) {
      this(tiles, subset, statistics, null, new KnownGradient(), new KnownGradient());
    }

    public Data sharing(SharedPasses passes, int number) {
      return new Data(
          tiles,
          subset,
          statistics,
          new SharedPasses.Seat(passes, number),
          nullGradient,
          latestGradient);
    }

    /** A sheared copy of the rows, cached until it is closed. */
    public record Sheared(Data rows) implements AutoCloseable {
      @Override
      public void close() {
        rows.tiles().close();
      }
    }

    public Sheared sheared(Shear shear) {
      CachedTiles copy = tiles.sheared(shear);
      try {
        return new Sheared(new Data(copy, subset, copy.measure(subset)));
      } catch (Exception | Error failed) {
        copy.close();
        throw failed;
      }
    }

    /**
     * What a plan may count on. The driver holds the curvature of all the fits that share a pass.
     */
    public Resources resources() {
      Resources all = tiles.resources();
      return seat == null
          ? all
          : new Resources(
              all.tasks(), all.taskBytes() / Math.max(1, seat.passes().threads() / 2), all.local());
    }
  }

  private final Data data;
  private final Design design;
  private final KernelUnits units;
  private final Supplier<Plan> plan;
  private @Nullable BlockPlan exact;

  private final long seed;
  private final RowSampler sampler;
  private final boolean mayRound;
  private final List<PassSummary> passes = new ArrayList<>();

  private final Map<LayoutKey, Layout> layouts = new HashMap<>();

  /** Those that a job has needed. */
  private final Map<LayoutKey, Shipped<Layout>> shipped = new HashMap<>();

  /** Of {@link #preview}, until a pass asks for curvature. */
  private @Nullable Measurement previewed;

  private record Answered(Request request, Sums sums) {}

  private record LayoutKey(BlockPlan blocks, boolean drawsByLength) {}

  /**
   * The curvature that one pass measures.
   *
   * @param blocks whose layout the pass uses, also where it measures no blocks
   * @param workingSet null unless that is the kind
   */
  private record Order(
      PassSummary.Kind kind, BlockPlan blocks, @Nullable WorkingSetCurvature workingSet) {}

  /** For gradients and the exact Hessian. */
  public LogisticOracle(Data data, Design design) {
    this(data, design, always(Plan.exact(design.columnCount(), design.coefficientRows())), 0);
  }

  public LogisticOracle(Data data, Design design, Supplier<Plan> plan, long seed) {
    this.data = data;
    this.design = design;
    this.plan = plan;
    this.seed = seed;
    units = new KernelUnits(design);

    sampler = new RowSampler(design, data.statistics());
    mayRound = design.suitsSinglePrecision();
  }

  /** One for each job so far. */
  public List<PassSummary> passes() {
    return List.copyOf(passes);
  }

  @Override
  public Pass evaluate(List<double[]> points, CurvatureRequest curvature) {
    Measurement ahead = previewed;
    previewed = curvature == CurvatureRequest.NONE ? ahead : null;
    if (ahead != null
        && curvature == CurvatureRequest.PLANNED
        && points.size() == 1
        && Arrays.equals(points.get(0), ahead.cut().point())) {
      return new Pass(List.of(ahead.cut()), ahead.hessian().curvature(ahead.cut()), null);
    }
    Order order = orderOf(curvature);
    Answered answered = sampled(points, order, 0);
    Request request = answered.request();
    Sums sums = answered.sums();
    List<Cut> cuts = new ArrayList<>();
    for (int point = 0; point < points.size(); point++) {
      cuts.add(units.cut(points.get(point), point, request, sums));
    }

    if (order.workingSet() != null) {
      return new Pass(cuts, null, order.workingSet().hessian(request, sums));
    }
    Cut last = cuts.get(cuts.size() - 1);
    return new Pass(
        cuts,
        request.curvature()
            ? new Hessian(design, order.blocks(), request, sums).curvature(last)
            : null,
        null);
  }

  /** Runs the job once more if its sample of rows fell short. */
  private Answered sampled(List<double[]> points, Order order, double negligibleChance) {
    Request request = request(points.size(), data.subset(), order, negligibleChance);
    Sums sums = run(request, order, points);
    sampler.learn(sampleKind(order), sums.scalars());
    if (sampler.fellShort(request.draw(), sampleRate(order), sums.scalars())) {
      request = request(points.size(), data.subset(), order, negligibleChance);
      sums = run(request, order, points);
    }
    return new Answered(request, sums);
  }

  /** The value, the gradient and the curvature as it was measured, without any damping. */
  public record Measurement(Cut cut, Hessian hessian) {}

  public Measurement measure(double[] point) {
    return measure(point, 0);
  }

  /** The same, which then also serves as a fit's first pass, if that is at this point. */
  public Measurement preview(double[] point) {
    previewed = measure(point);
    return previewed;
  }

  /** The derivatives are as if each wrong class that is less likely than this were impossible. */
  public Measurement measure(double[] point, double negligibleChance) {
    Order order = orderOf(CurvatureRequest.PLANNED);
    Answered found = sampled(List.of(point), order, negligibleChance);
    return new Measurement(
        units.cut(point, 0, found.request(), found.sums()),
        new Hessian(design, order.blocks(), found.request(), found.sums()));
  }

  /**
   * The mean loss of each point on the rows outside the subset whose class it has; NaN if there are
   * none.
   */
  public double[] heldOutLosses(List<double[]> points) {
    Order order = orderOf(CurvatureRequest.NONE);
    Scalars found =
        run(request(points.size(), data.subset().complement(), order, 0), order, points).scalars();
    return Arrays.stream(found.losses()).map(loss -> loss / found.weight()).toArray();
  }

  private Order orderOf(CurvatureRequest curvature) {
    if (curvature instanceof CurvatureRequest.OnWorkingSet set) {
      return new Order(
          PassSummary.Kind.WORKING_SET,
          plan.get().blocks(),
          new WorkingSetCurvature(design, plan.get().workingSet(), set));
    }
    if (curvature == CurvatureRequest.NONE) {
      return new Order(PassSummary.Kind.GRADIENT, plan.get().blocks(), null);
    }
    BlockPlan blocks =
        curvature == CurvatureRequest.EXACT && !plan.get().blocks().isExact()
            ? exact()
            : plan.get().blocks();
    return new Order(
        blocks.isExact() ? PassSummary.Kind.EXACT_HESSIAN : PassSummary.Kind.CURVATURE,
        blocks,
        null);
  }

  private RowSampler.Kind sampleKind(Order order) {
    return order.workingSet() != null
        ? new RowSampler.Kind(true, plan.get().workingSet().dense())
        : new RowSampler.Kind(order.blocks().coupled(), order.blocks().drawsByLength());
  }

  private double sampleRate(Order order) {
    if (order.workingSet() != null) {
      return order.workingSet().sampleRate(data.statistics().totals().rows());
    }
    return order.kind() == PassSummary.Kind.GRADIENT ? 1 : order.blocks().sampleRate();
  }

  private Request request(int points, Subset subset, Order order, double negligibleChance) {
    WorkingSetCurvature set = order.workingSet();
    int headSize =
        set != null || order.blocks().isDiagonal()
            ? 0
            : order.blocks().head().length + (design.hasIntercept() ? 1 : 0);
    long drawSeed = new SplittableRandom(31 * seed + passes.size() + 1).nextLong();
    return new Request(
        design.columnCount(),
        design.coefficientRows(),
        points,
        List.of(new Weighting(subset, data.statistics().totals().weight())),
        order.kind() != PassSummary.Kind.GRADIENT,
        headSize,
        order.blocks().coupled(),
        sampler.draw(sampleKind(order), sampleRate(order), drawSeed),
        mayRound && rounds(order, headSize),
        set == null ? WorkingSetRequest.NONE : set.request(sampler.meanCurvatures()),
        negligibleChance);
  }

  /**
   * Whether the curvature travels in single precision. A whole Hessian never does: it must resolve
   * flat directions, and may enter proofs and standard errors. A sparse one does only where the
   * sums are many or long: a working set is a discrete choice, so rounding can make the steps
   * differ between partitionings.
   */
  private boolean rounds(Order order, int headSize) {
    if (order.workingSet() != null) {
      return plan.get().workingSet().dense()
          ? DenseTriangle.entriesOf(order.workingSet().size()) >= ROUNDED_FROM
          : data.tiles().tasks() > TreeAggregate.FEW_PARTITIONS
              || design.dimension() >= ROUNDED_FROM;
    }
    long inBlocks = (long) design.coefficientRows() * headSize * headSize / 2;
    return !order.blocks().isWhole() && 2L * design.dimension() + inBlocks >= ROUNDED_FROM;
  }

  private Sums run(Request request, Order order, List<double[]> points) {
    long began = System.nanoTime();
    LayoutKey key = new LayoutKey(order.blocks(), sampleKind(order).byLength());
    Layout layout = layouts.computeIfAbsent(key, this::layoutOf);
    CachedTiles tiles = data.tiles();
    PassOrder wanted =
        new PassOrder(
            request,
            layout,
            () ->
                shipped.computeIfAbsent(
                    key, absent -> Shipped.forManyJobs(tiles.context(), Layout.class, layout)),
            units.coefficients(points, request.margins()),
            order.workingSet() == null ? new int[0] : order.workingSet().membersForKernels());
    String description =
        "APBM pass "
            + (passes.size() + 1)
            + (request.curvature() ? ": loss, gradient and curvature" : ": loss and gradient")
            + (points.size() > 1 ? " at " + points.size() + " points" : "");
    SharedPasses.Seat seat = data.seat();
    PassOrder.Answer answer =
        seat == null ? PassOrder.run(List.of(wanted), tiles, description).get(0) : seat.run(wanted);
    passes.add(
        new PassSummary(
            order.kind(), points.size(), (System.nanoTime() - began) / 1e9, answer.bytes()));
    return answer.sums();
  }

  private Layout layoutOf(LayoutKey key) {
    Design.Columns columns = design.columns();
    double[] inverseMeanSquares = new double[key.drawsByLength() ? design.columnCount() : 0];
    Arrays.setAll(
        inverseMeanSquares,
        j -> 1 / (Math.pow(columns.means()[j], 2) + Math.pow(columns.spreads()[j], 2) + 1e-200));
    return new Layout(
        data.statistics().features(),
        columns.active(),
        Layout.lookupOf(columns.active(), data.statistics().features()),
        key.blocks().head(),
        inverseMeanSquares,
        columns.shift(),
        columns.unit(),
        design.classes());
  }

  @Override
  public void close() {
    if (!data.tiles().context().isStopped()) {
      shipped.values().forEach(Shipped::close);
    }
  }

  private static Supplier<Plan> always(Plan plan) {
    return () -> plan;
  }

  private BlockPlan exact() {
    if (exact == null) {
      exact = BlockPlan.exact(design.columnCount(), design.coefficientRows());
    }
    return exact;
  }
}
