package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.loop.Oracle;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.Cut;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.data.CachedBlocks;
import io.apbm.rdd.internal.data.Statistics;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.LossPass;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The mean logistic loss plus the ridge, as one tree-aggregate over cached blocks for each pass.
 */
public final class LogisticOracle implements Oracle, AutoCloseable {
  /** The rows of a fit, and what was measured on them. */
  public record Data(CachedBlocks blocks, Subset subset, Statistics statistics) {}

  private final Data data;
  private final Design design;
  private final CurvaturePlan plan;
  private final long seed;
  private final Shipped<Object[]> layout;
  private int passes;

  public LogisticOracle(Data data, Design design, CurvaturePlan plan, long seed) {
    this.data = data;
    this.design = design;
    this.plan = plan;
    this.seed = seed;
    Design.Columns columns = design.columns();
    // Beside a tail, the head's columns are all common, and a row's curvature alone can weigh it.
    boolean sized = plan.sampleRate() < 1 && plan.tail() == 0;
    double[] rarity = new double[sized ? design.columnCount() : 0];
    Arrays.setAll(
        rarity,
        j -> 1 / (Math.pow(columns.means()[j], 2) + Math.pow(columns.spreads()[j], 2) + 1e-200));
    Layout parts =
        new Layout(
            columns.active(),
            Layout.lookupOf(columns.active(), data.statistics().features()),
            plan.head(),
            rarity,
            columns.shift(),
            columns.unit(),
            design.classes());
    layout = Shipped.of(data.blocks().rdd().context(), parts.pack(), parts.bytes());
  }

  @Override
  public Pass evaluate(List<double[]> points, boolean withCurvature) {
    Request request = request(points.size(), data.subset(), withCurvature);
    Sums sums = run(request, points);
    List<Cut> cuts = new ArrayList<>();
    for (int point = 0; point < points.size(); point++) {
      cuts.add(cut(points.get(point), point, request, sums));
    }
    Cut last = cuts.get(cuts.size() - 1);
    Metric metric = withCurvature ? new Hessian(design, plan, request, sums).metric(last) : null;
    return new Pass(cuts, metric);
  }

  /** The value, the gradient and the curvature as it was measured, without any damping. */
  public record Measurement(Cut cut, Hessian hessian) {}

  public Measurement measure(double[] point) {
    Request request = request(1, data.subset(), true);
    Sums sums = run(request, List.of(point));
    return new Measurement(cut(point, 0, request, sums), new Hessian(design, plan, request, sums));
  }

  /** The mean loss of each point on the held-out rows of known classes; NaN if there are none. */
  public double[] heldOutLosses(List<double[]> points) {
    Sums sums = run(request(points.size(), Subset.HELD_OUT, false), points);
    return Arrays.stream(sums.losses).map(loss -> loss / sums.weight()).toArray();
  }

  private Request request(int points, Subset subset, boolean curvature) {
    passes++;
    return new Request(
        design.columnCount(),
        design.sets(),
        points,
        data.statistics().totals().weight(),
        subset,
        curvature,
        plan.head().length + (design.hasIntercept() ? 1 : 0),
        plan.coupled(),
        plan.sampleRate(),
        31 * seed + passes);
  }

  private Sums run(Request request, List<double[]> points) {
    double[] coefficients = coefficients(points, request.margins());
    CachedBlocks blocks = data.blocks();
    try (Shipped<double[]> shipped =
        Shipped.of(blocks.rdd().context(), coefficients, 8L * coefficients.length)) {
      LossPass pass = new LossPass(request, layout, shipped);
      Sums sums = pass.newTotal();
      String description =
          "APBM pass "
              + passes
              + (request.curvature() ? ": loss, gradient and curvature" : ": loss and gradient")
              + (points.size() > 1 ? " at " + points.size() + " points" : "");
      blocks.tree().run(blocks.rdd(), pass, request.resultBytes(), description, sums);
      if (sums.fingerprint() != data.statistics().fingerprint()) {
        throw new IllegalStateException(
            "The input changed during the fit: a partition that Spark had to compute again came"
                + " back with other rows. Make the input repeatable (no rand() or unordered limit,"
                + " no files being rewritten), or write it to storage first.");
      }
      return sums;
    }
  }

  /** The points as the kernels take them: centring moves into the intercept. */
  private double[] coefficients(List<double[]> points, int margins) {
    int columns = design.columnCount();
    double[] factors = design.columns().factors();
    double[] coefficients = new double[(columns + 1) * margins];
    for (int c = 0; c < margins; c++) {
      double[] x = points.get(c / design.sets());
      int first = c % design.sets() * design.setSize();
      double intercept = design.hasIntercept() ? x[first + columns] : 0;
      for (int column = 0; column < columns; column++) {
        double coefficient = x[first + column] * factors[column];
        coefficients[column * margins + c] = coefficient;
        intercept -= coefficient * design.centre(column);
      }
      coefficients[columns * margins + c] = intercept;
    }
    return coefficients;
  }

  private Cut cut(double[] x, int point, Request request, Sums sums) {
    int columns = design.columnCount();
    int width = request.width();
    double[] factors = design.columns().factors();
    double[] gradient = new double[x.length];
    double penalty = 0;
    for (int k = 0; k < design.sets(); k++) {
      int c = point * design.sets() + k;
      int first = k * design.setSize();
      double residual = sums.table[columns * width + c];
      for (int column = 0; column < columns; column++) {
        double pull = design.ridge()[column] * x[first + column];
        double product = sums.table[column * width + c] - design.centre(column) * residual;
        gradient[first + column] = product * factors[column] + pull;
        penalty += pull * x[first + column];
      }
      if (design.hasIntercept()) {
        gradient[first + columns] = residual;
      }
    }
    return new Cut(x, sums.losses[point] + penalty / 2, gradient);
  }

  @Override
  public void close() {
    if (!data.blocks().rdd().context().isStopped()) {
      layout.close();
    }
  }
}
