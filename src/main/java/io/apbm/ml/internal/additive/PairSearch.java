package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.RowChance;
import io.apbm.rdd.internal.additive.Side;
import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/**
 * One round of the search for pairs, at the present fit. It is one job, whose sample stays on an
 * executor.
 *
 * <p>A pair is taken if its gain in log marginal likelihood exceeds the log of the number of
 * candidates.
 *
 * @param table the fit's values at the nodes of the grids
 * @param sides of the columns that may join a pair, with their bases
 * @param candidates of two sides each
 * @param rates the share of each class's rows that is drawn
 * @param shifts what that does to each margin
 */
record PairSearch(
    Grid[] grids,
    double[] table,
    List<Side> sides,
    List<Basis> bases,
    List<int[]> candidates,
    double[] rates,
    double[] shifts)
    implements Serializable {
  /** The cells of a number, or half of the levels of a category, while pairs are only tried. */
  static final int CELLS = 4;

  /** The rows times the candidates, within the fewest and the most rows. */
  private static final double WORK = 4e7;

  private static final int FEWEST_ROWS = 15_000;
  private static final int MOST_ROWS = 100_000;

  /** The candidates that are tried again after each choice. */
  private static final int SHORTLIST = 40;

  private static final int MOST_PAIRS = 10;

  /** Of columns, best first. The model has the others already. */
  static List<int[]> find(
      Summands summands,
      List<PairSide> sides,
      BiPredicate<Integer, Integer> isKnown,
      LogisticOracle.Data data,
      double[] classWeights,
      long seed) {
    List<int[]> candidates = new ArrayList<>();
    for (int second = 0; second < sides.size(); second++) {
      for (int first = 0; first < second; first++) {
        if (!isKnown.test(sides.get(first).side().column(), sides.get(second).side().column())) {
          candidates.add(new int[] {first, second});
        }
      }
    }
    if (candidates.isEmpty()) {
      return List.of();
    }
    double wanted =
        Vec.clamp(WORK / candidates.size() / summands.coefficientRows, FEWEST_ROWS, MOST_ROWS);
    double[] rows =
        Vec.scaled(
            (double) data.statistics().rows() / data.statistics().totals().weight(), classWeights);
    double[] rates = ratesOf(rows, wanted);
    double[] shifts =
        summands.coefficientRows == 1
            ? new double[] {Math.log(rates[1] / rates[0])}
            : Arrays.stream(rates).map(Math::log).toArray();
    PairSearch search =
        new PairSearch(
            summands.layout.grids(),
            summands.table(summands.point()),
            sides.stream().map(PairSide::side).toList(),
            sides.stream().map(PairSide::basis).toList(),
            candidates,
            rates,
            shifts);
    // Other rows than those of the Hessian's sample.
    return search.on(data.tiles().blocks(), data.subset(), RowChance.of(data.statistics(), ~seed));
  }

  /** As many of each class, and where one has fewer, more of the others. */
  private static double[] ratesOf(double[] rows, double wanted) {
    double[] rising = Arrays.stream(rows).sorted().toArray();
    double left = wanted;
    int small = 0;
    while (small < rising.length - 1 && rising[small] * (rising.length - small) < left) {
      left -= rising[small++];
    }
    double each = left / (rising.length - small);
    return Arrays.stream(rows).map(own -> Math.min(1, each / own)).toArray();
  }

  private List<int[]> on(JavaRDD<Object[]> blocks, Subset subset, RowChance chance) {
    double[] shares = rates;
    JavaRDD<Object[]> drawn =
        blocks.mapPartitionsWithIndex(
            (partition, part) -> {
              long[] place = {0};
              return IteratorUtils.transformedIterator(
                  part,
                  packed -> {
                    Block block = Block.unpack(packed);
                    IntStream rows =
                        IntStream.range(0, block.rows())
                            .filter(
                                row ->
                                    block.tags().weight(row, subset) > 0
                                        && chance.of(block, row, partition, place[0]++)
                                            < shares[block.label(row)]);
                    return Codec.forTransit(block.select(rows.toArray()).pack());
                  });
            },
            false);
    return List.copyOf(
        drawn
            .repartition(1)
            .mapPartitions(
                part ->
                    choose(IteratorUtils.toList(part).stream().map(Block::unpack).toList())
                        .iterator())
            .collect());
  }

  private List<int[]> choose(List<Block> blocks) {
    PairSample sample = new PairSample(blocks, this);
    // Among so many candidates, chance alone gives about this gain.
    double threshold = 2 * Math.log(Math.max(2, candidates.size()));
    List<int[]> chosen = new ArrayList<>();
    List<int[]> left = candidates;
    while (chosen.size() < MOST_PAIRS) {
      List<PairSample.Trial> best =
          left.stream()
              .map(pair -> sample.tryPair(pair[0], pair[1], bases))
              .sorted(Comparator.comparingDouble(trial -> -trial.gain()))
              .limit(SHORTLIST)
              .toList();
      if (best.isEmpty() || !(best.get(0).gain() > threshold)) {
        break;
      }
      sample.apply(best.get(0), bases);
      chosen.add(
          new int[] {
            sides.get(best.get(0).first()).column(), sides.get(best.get(0).second()).column()
          });
      left = best.stream().skip(1).map(trial -> new int[] {trial.first(), trial.second()}).toList();
    }
    return chosen;
  }
}
