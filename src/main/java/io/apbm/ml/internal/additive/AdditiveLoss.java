package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.model.Cut;
import io.apbm.plan.PassSummary;
import io.apbm.rdd.internal.additive.NodePass;
import io.apbm.rdd.internal.additive.RowChance;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Moments;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The summed loss of some summands. It knows nothing of the strengths, so what it has measured
 * serves again when they change.
 */
final class AdditiveLoss {
  /** A sample of the rows has at least so many for each coefficient in a block, */
  private static final int ROWS_OF_A_COEFFICIENT = 20;

  /** and about so many at the rarest node, if there are as many. */
  private static final int ROWS_OF_A_NODE = 100;

  /** The points that a fit may yet return to. */
  private static final int REMEMBERED = 4;

  final Summands summands;
  private final LogisticOracle.Data data;
  private final RowChance chance;
  private final double[] nodeWeights;
  private final double sampleRows;
  private final Consumer<PassSummary> listener;
  private final Deque<Cut> recent = new ArrayDeque<>();
  private @Nullable LossCurvature curvature;

  /** The sum of the rows' curvatures. */
  private double mass;

  /** The weights are the rows' at the nodes of each column. */
  AdditiveLoss(
      Summands summands,
      LogisticOracle.Data data,
      AdditiveProblem problem,
      double[][] weights,
      Consumer<PassSummary> listener) {
    this.summands = summands;
    this.data = data;
    this.listener = listener;
    chance = RowChance.of(data.statistics(), problem.search().seed());
    nodeWeights = new double[summands.nodes()];
    Arrays.fill(nodeWeights, weight());
    for (int at = 0; at < summands.all.size(); at++) {
      Summand summand = summands.all.get(at);
      if (summand.axes().size() == 1) {
        System.arraycopy(
            weights[summand.columns()[0]],
            0,
            nodeWeights,
            summands.firstNode(at),
            summand.grid().nodes());
      }
    }
    int[] runs = summands.layout.blocks();
    int coupled =
        IntStream.range(1, runs.length)
                .map(at -> summands.sideOf(runs[at - 1], runs[at]))
                .max()
                .orElseThrow()
            * summands.coefficientRows;
    sampleRows =
        Math.max(
            problem.hessianWork() / (double) summands.layout.workOfARow(),
            (double) ROWS_OF_A_COEFFICIENT * coupled);
    Moments labels = data.statistics().labels();
    double alike =
        IntStream.range(0, labels.size())
            .mapToDouble(at -> Math.pow(labels.weight(at) / weight(), 2))
            .sum();
    mass = weight() * (1 - alike) / (summands.coefficientRows == 1 ? 2 : 1);
  }

  double weight() {
    return data.statistics().totals().weight();
  }

  boolean knows(double[] point) {
    return recent.stream().anyMatch(cut -> Arrays.equals(cut.point(), point));
  }

  /** The latest that was measured. */
  LossCurvature curvature() {
    return Objects.requireNonNull(curvature);
  }

  /** One job, unless the point is known. The first always measures curvature. */
  Cut at(double[] point, boolean withCurvature) {
    for (Cut known : recent) {
      if (Arrays.equals(known.point(), point)) {
        return known;
      }
    }
    long began = System.nanoTime();
    boolean measures = withCurvature || curvature == null;
    boolean sampled = sampleRows < (double) data.statistics().rows();
    double[] rates =
        Arrays.stream(nodeWeights, 0, measures ? nodeWeights.length : 0)
            .map(
                own ->
                    sampled
                        ? Math.max(sampleRows, own > 0 ? ROWS_OF_A_NODE * weight() / own : 0) / mass
                        : Double.MAX_VALUE)
            .toArray();
    double[] table = summands.table(point);
    double[] sums =
        NodePass.run(
            data.tiles(),
            new NodePass.Query(summands.layout, data.subset(), table, rates, chance),
            measures
                ? "APBM: loss, gradient and curvature of the effects"
                : "APBM: loss and gradient of the effects");
    PassSummary.Kind kind =
        !measures
            ? PassSummary.Kind.GRADIENT
            : !sampled && summands.areCoupled()
                ? PassSummary.Kind.EXACT_HESSIAN
                : PassSummary.Kind.CURVATURE;
    listener.accept(
        new PassSummary(
            kind,
            1,
            (System.nanoTime() - began) / 1e9,
            8L * (table.length + rates.length + sums.length)));
    if (measures) {
      measured(LossCurvature.of(summands, sums, sampled));
    }
    recent.addFirst(
        new Cut(point, sums[NodePass.LOSS], summands.gradient(sums, NodePass.GRADIENT)));
    if (recent.size() > REMEMBERED) {
      recent.removeLast();
    }
    return recent.getFirst();
  }

  /** The intercepts are the first coordinates. */
  private void measured(LossCurvature found) {
    curvature = found;
    mass =
        IntStream.range(0, summands.coefficientRows)
            .mapToDouble(
                k ->
                    summands.layout.couplesClasses()
                        ? found.blocks().get(0).matrix()[k][k]
                        : found.blocks().get(k).matrix()[0][0])
            .sum();
  }

  /** The mean loss on the rows that the fit leaves out, in one job. */
  double heldOut(double[] point) {
    var query =
        new NodePass.Query(
            summands.layout,
            data.subset().complement(),
            summands.table(point),
            new double[0],
            chance);
    double[] sums = NodePass.run(data.tiles(), query, "APBM: loss of the effects on a fold");
    return sums[NodePass.LOSS] / sums[NodePass.WEIGHT];
  }
}
