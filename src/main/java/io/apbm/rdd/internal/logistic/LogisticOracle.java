package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.Stretches;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.oracle.Oracle;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.aggregate.TreeAggregate;
import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.LossPass;
import io.apbm.rdd.internal.kernel.Query;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.RowDraw;
import io.apbm.rdd.internal.kernel.Sums;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The mean logistic loss plus the ridge, as one tree-aggregate over cached tiles for each pass. */
public final class LogisticOracle implements Oracle, AutoCloseable {
  /** Less curvature than this many numbers costs too little traffic to be worth rounding. */
  private static final long ROUNDED_FROM = 1 << 16;

  /** The rows of a fit, and what was measured on them. */
  public record Data(CachedTiles tiles, Subset subset, Statistics statistics) {}

  private final Data data;
  private final Design design;
  private final CurvaturePlan plan;
  private final long seed;

  /** Shipped when a plan is first used. */
  private final Map<CurvaturePlan, Shipped<Layout>> layouts = new HashMap<>();

  private final CurvaturePlan exact;
  private final RowSampler sampler;
  private final boolean mayRound;
  private int passes;

  public LogisticOracle(Data data, Design design, CurvaturePlan plan, long seed) {
    this.data = data;
    this.design = design;
    this.plan = plan;
    this.seed = seed;
    exact = plan.isExact() ? plan : CurvaturePlan.exact(design);
    sampler = new RowSampler(plan, design, data.statistics());
    mayRound = design.suitsSinglePrecision();
  }

  private Shipped<Layout> shipLayout(CurvaturePlan measured) {
    Design.Columns columns = design.columns();
    double[] inverseMeanSquares = new double[measured.drawsByLength() ? design.columnCount() : 0];
    Arrays.setAll(
        inverseMeanSquares,
        j -> 1 / (Math.pow(columns.means()[j], 2) + Math.pow(columns.spreads()[j], 2) + 1e-200));
    Layout parts =
        new Layout(
            data.statistics().features(),
            columns.active(),
            Layout.lookupOf(columns.active(), data.statistics().features()),
            measured.head(),
            inverseMeanSquares,
            columns.shift(),
            columns.unit(),
            design.classes());
    return Shipped.forManyJobs(data.tiles().context(), Layout.class, parts);
  }

  @Override
  public Pass evaluate(List<double[]> points, CurvatureRequest curvature) {
    CurvaturePlan measured = curvature == CurvatureRequest.EXACT ? exact : plan;
    int[] members =
        curvature instanceof CurvatureRequest.OnWorkingSet set
            ? plan.sparse().affordable(design, set.coordinates())
            : null;
    boolean measures = curvature != CurvatureRequest.NONE;
    Request request = request(points.size(), data.subset(), measures, measured, members, 0);
    Sums sums = run(request, measured, points, members);
    sampler.learn(sums.scalars());
    if (sampler.fellShort(request.draw(), sums.scalars())) {
      request = request(points.size(), data.subset(), measures, measured, members, 0);
      sums = run(request, measured, points, members);
    }
    List<Cut> cuts = new ArrayList<>();
    for (int point = 0; point < points.size(); point++) {
      cuts.add(cut(points.get(point), point, request, sums));
    }
    if (members != null) {
      return new Pass(
          cuts, new Curvature(SparseHessian.metric(design, request, sums, members), null));
    }
    Cut last = cuts.get(cuts.size() - 1);
    return new Pass(
        cuts,
        request.curvature() ? new Hessian(design, measured, request, sums).curvature(last) : null);
  }

  /** The value, the gradient and the curvature as it was measured, without any damping. */
  public record Measurement(Cut cut, Hessian hessian) {}

  public Measurement measure(double[] point) {
    return measure(point, 0);
  }

  /** The derivatives are as if each wrong class that is less likely than this were impossible. */
  public Measurement measure(double[] point, double negligibleChance) {
    Request request = request(1, data.subset(), true, plan, null, negligibleChance);
    Sums sums = run(request, plan, List.of(point), null);
    return new Measurement(cut(point, 0, request, sums), new Hessian(design, plan, request, sums));
  }

  /**
   * The mean loss of each point on the rows outside the subset whose class it has; NaN if there are
   * none.
   */
  public double[] heldOutLosses(List<double[]> points) {
    Sums sums =
        run(
            request(points.size(), data.subset().complement(), false, plan, null, 0),
            plan,
            points,
            null);
    return Arrays.stream(sums.scalars().losses())
        .map(loss -> loss / sums.scalars().weight())
        .toArray();
  }

  private Request request(
      int points,
      Subset subset,
      boolean curvature,
      CurvaturePlan measured,
      int @Nullable [] members,
      double negligibleChance) {
    passes++;
    int headSize = members != null ? 0 : measured.head().length + (design.hasIntercept() ? 1 : 0);
    boolean draws = curvature && headSize > 0 && !measured.isExact();

    return new Request(
        design.columnCount(),
        design.coefficientRows(),
        points,
        data.statistics().totals().weight(),
        subset,
        curvature,
        headSize,
        measured.coupled(),
        draws ? sampler.draw(new SplittableRandom(31 * seed + passes).nextLong()) : RowDraw.ALL,
        rounds(measured, headSize, members),
        members == null ? 0 : members.length,
        plan.sparse().cap(),
        negligibleChance);
  }

  /**
   * Whether the curvature travels in single precision. A whole Hessian never does: it must resolve
   * flat directions, and may enter proofs and standard errors. The working set's does only where
   * the sums are many: its choices are discrete, so rounding there makes the steps differ between
   * partitionings.
   */
  private boolean rounds(CurvaturePlan measured, int headSize, int @Nullable [] members) {
    if (members != null) {
      return mayRound && data.tiles().tasks() > TreeAggregate.FEW_PARTITIONS;
    }
    long inBlocks = (long) design.coefficientRows() * headSize * headSize / 2;
    return mayRound && !measured.isWhole() && 2L * design.dimension() + inBlocks >= ROUNDED_FROM;
  }

  private Sums run(
      Request request, CurvaturePlan measured, List<double[]> points, int @Nullable [] members) {
    Shipped<Layout> layout = layouts.computeIfAbsent(measured, this::shipLayout);
    // The kernels give every coefficient row a place for an intercept.
    int size = design.rowLength();
    int[] workingSet =
        members == null
            ? new int[0]
            : Arrays.stream(members)
                .map(j -> j / size * (design.columnCount() + 1) + j % size)
                .toArray();
    Query query = Query.of(coefficients(points, request.margins()), workingSet);
    CachedTiles tiles = data.tiles();
    try (Shipped<Query> shipped = Shipped.forOneJob(tiles.context(), Query.class, query)) {
      LossPass pass = new LossPass(request, layout, shipped);

      String description =
          "APBM pass "
              + passes
              + (request.curvature() ? ": loss, gradient and curvature" : ": loss and gradient")
              + (points.size() > 1 ? " at " + points.size() + " points" : "");
      return tiles.aggregate(
          pass, request.resultBytes(), description, () -> pass.newTotal(Range.WHOLE));
    }
  }

  /** The points as the kernels take them: centring moves into the intercept. */
  private double[] coefficients(List<double[]> points, int margins) {
    int columns = design.columnCount();
    double[] factors = design.columns().factors();
    double[] coefficients = new double[(columns + 1) * margins];
    double[] centring =
        Stretches.sums(
            columns,
            margins,
            (from, to, sums) -> {
              for (int c = 0; c < margins; c++) {
                double[] x = points.get(c / design.coefficientRows());
                int first = c % design.coefficientRows() * design.rowLength();
                double sum = 0;
                for (int column = from; column < to; column++) {
                  double coefficient = x[first + column] * factors[column];
                  coefficients[column * margins + c] = coefficient;
                  sum += coefficient * design.centre(column);
                }
                sums[c] = sum;
              }
            });
    for (int c = 0; c < margins; c++) {
      int last = (c % design.coefficientRows() + 1) * design.rowLength() - 1;
      double intercept = design.hasIntercept() ? points.get(c / design.coefficientRows())[last] : 0;
      coefficients[columns * margins + c] = intercept - centring[c];
    }
    return coefficients;
  }

  private Cut cut(double[] x, int point, Request request, Sums sums) {
    int columns = design.columnCount();
    int width = request.margins();
    double[] table = sums.gradients();
    double[] factors = design.columns().factors();
    double[] gradient = new double[x.length];
    int firstMargin = point * design.coefficientRows();
    double penalty =
        Stretches.sum(
            columns,
            (from, to) -> {
              double sum = 0;
              for (int k = 0; k < design.coefficientRows(); k++) {
                int c = firstMargin + k;
                int first = k * design.rowLength();
                double residual = table[columns * width + c];
                for (int column = from; column < to; column++) {
                  double pull = design.ridge()[column] * x[first + column];
                  double product = table[column * width + c] - design.centre(column) * residual;
                  gradient[first + column] = product * factors[column] + pull;
                  sum += pull * x[first + column];
                }
              }
              return sum;
            });
    for (int k = 0; k < design.coefficientRows() && design.hasIntercept(); k++) {
      gradient[k * design.rowLength() + columns] = table[columns * width + firstMargin + k];
    }
    return new Cut(x, sums.scalars().losses()[point] + penalty / 2, gradient);
  }

  @Override
  public void close() {
    if (!data.tiles().context().isStopped()) {
      layouts.values().forEach(Shipped::close);
    }
  }
}
