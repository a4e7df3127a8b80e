package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.quality.EvaluationTally;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Moments;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Moves the coefficients of rare indicator columns of a binomial warm start to their optimum, with
 * the others held, in one job. One new row changes such a coefficient by several units, of which a
 * Newton step covers about one.
 */
public final class RareLevels implements Tally<Object[], RareLevels> {
  private static final long serialVersionUID = 1;
  private static final int MOST_ROWS = 50;

  /** Bounds what a task sends, at a kilobyte for each. */
  private static final int MOST_COLUMNS = 2000;

  /** A coefficient at which the loss of a level with one class only is lost in rounding. */
  private static final double CERTAIN = 30;

  /** The moves that are tried: from -30 to 30, and closest around 0. */
  private static final double[] MOVES =
      IntStream.rangeClosed(-64, 64).mapToDouble(at -> Math.sinh(0.075 * at) / 2).toArray();

  private final transient Scorer scorer;
  private final transient Subset subset;
  private final transient int[] columns;

  /** Of the summed loss, by column and move. */
  private final double[][] slopes;

  private RareLevels(Classifier start, Subset subset, int[] columns) {
    this.subset = subset;
    this.columns = columns;
    scorer = new Scorer(start);
    slopes = new double[columns.length][MOVES.length];
  }

  public static Coefficients refitted(
      Coefficients start, LogisticOracle.Data data, ElasticNet penalty) {
    Statistics statistics = data.statistics();
    Moments moments = statistics.columns();
    int[] positions =
        IntStream.range(0, moments.size())
            .filter(
                at ->
                    moments.count(at) <= MOST_ROWS
                        && isIndicator(moments, at)
                        && 10 * moments.count(at) < (double) statistics.rows())
            .boxed()
            .sorted(Comparator.comparingDouble(moments::count))
            .limit(MOST_COLUMNS)
            .mapToInt(at -> at)
            .sorted()
            .toArray();
    if (positions.length == 0 || start.matrix().numRows() > 1) {
      return start;
    }
    int[] columns = Arrays.stream(positions).map(at -> moments.keys()[at]).toArray();
    Classifier model = start.classifier();
    Subset subset = data.subset();
    RareLevels sums = Tally.of(data.tiles().blocks(), () -> new RareLevels(model, subset, columns));
    Map<Integer, Double> all = new TreeMap<>();
    model.nonZeros(0).forEach(term -> all.put(term, model.coefficient(0, term)));
    for (int at = 0; at < columns.length; at++) {
      double from = model.coefficient(0, columns[at]);
      double deviation = statistics.deviation(positions[at]);
      double[] slopes = sums.slopes[at];
      for (int move = 0; move < MOVES.length; move++) {
        slopes[move] +=
            statistics.totals().weight()
                * penalty.slope(columns[at], deviation, from + MOVES[move]);
      }
      all.put(columns[at], rootOf(slopes, from));
    }
    int[] terms = all.keySet().stream().mapToInt(term -> term).toArray();
    double[] values = all.values().stream().mapToDouble(value -> value).toArray();
    return Coefficients.of(
        new Classifier(terms, values, model.intercepts(), new double[0]), start.matrix().numCols());
  }

  /** Only values of 0 and 1 have this variance. */
  private static boolean isIndicator(Moments moments, int at) {
    double mean = moments.mean(at);
    return moments.largest(at) == 1
        && Math.abs(Math.pow(moments.spread(at), 2) - mean * (1 - mean)) < 1e-6 * mean;
  }

  /** Where the rising slopes cross 0. Without a crossing the level separates the classes. */
  private static double rootOf(double[] slopes, double from) {
    int above = (int) Arrays.stream(slopes).filter(slope -> slope < 0).count();
    if (above == 0 || above == slopes.length) {
      return (above == 0 ? -1 : 1) * Math.max(Math.abs(from), CERTAIN);
    }
    double share = slopes[above - 1] / (slopes[above - 1] - slopes[above]);
    return from + MOVES[above - 1] + share * (MOVES[above] - MOVES[above - 1]);
  }

  @Override
  public void add(Object[] packed) {
    Block block = Block.unpack(packed);
    for (int row = 0; row < block.rows(); row++) {
      int start = block.start(row);
      int[] rare =
          IntStream.range(start, block.start(row + 1))
              .filter(entry -> block.value(entry) == 1)
              .map(entry -> Arrays.binarySearch(columns, block.column(entry, start)))
              .filter(at -> at >= 0)
              .toArray();
      if (rare.length > 0) {
        double[] logs = EvaluationTally.score(block, row, scorer);
        for (int move = 0; move < MOVES.length; move++) {
          // As if the row's other rare columns moved alike, so that together they do not overshoot.
          double margin = logs[1] - logs[0] + rare.length * MOVES[move];
          double sign = block.label(row) == 1 ? -1 : 1;
          for (int at : rare) {
            slopes[at][move] +=
                block.tags().weight(row, subset) * sign / (1 + Math.exp(-sign * margin));
          }
        }
      }
    }
  }

  @Override
  public void merge(RareLevels other) {
    for (int at = 0; at < slopes.length; at++) {
      Vec.addTo(slopes[at], 1, other.slopes[at]);
    }
  }
}
