package io.apbm.rdd.internal.statistics;

import io.apbm.rdd.internal.data.Numbering;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.data.Tile;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@link Statistics} of one partition, gathered tile by tile. */
final class PartitionStatistics {
  private final Subset subset;
  private final int partition;
  private final SplittableRandom random;
  private final Census.Counter census = new Census.Counter();
  private final Numbering labelNumbers = new Numbering();
  private final RunningMoments labels = new RunningMoments();
  private final RunningMoments sparseColumns = new RunningMoments();
  private final RunningMoments denseColumns = new RunningMoments();
  private final double[] copySketch = new double[Statistics.SKETCH_SIZE];
  private @Nullable DenseMoments dense;
  private Statistics.Totals totals = Statistics.Totals.NONE;
  private int fewestFeatures = Integer.MAX_VALUE;
  private int features;
  private long fingerprint;
  private String fault = "";

  PartitionStatistics(Subset subset, int partition) {
    this.subset = subset;
    this.partition = partition;
    random = new SplittableRandom(new SplittableRandom(partition).nextLong());
  }

  void add(Object[] packed) {
    Tile tile = Tile.unpack(packed);
    census.add(packed, tile.tags(), tile.isDense(), tile.entries());
    fault = fault.isEmpty() ? tile.fault() : fault;
    fewestFeatures = Math.min(fewestFeatures, tile.features());
    features = Math.max(features, tile.features());
    fingerprint += tile.tags().fingerprint();
    if (tile.rows() == 0) {
      return;
    }
    double[] weights = new double[tile.rows()];
    Arrays.setAll(weights, row -> tile.tags().weight(row, subset));
    addRows(tile, weights);
    if (!tile.isDense()) {
      sparseColumns.addKeys(tile.newColumns());
      addEntries(tile, weights, sparseColumns);
      return;
    }
    if (dense == null) {
      dense = new DenseMoments(tile.features());
      denseColumns.addKeys(IntStream.range(0, tile.features()).toArray());
    }
    if (!dense.add(tile.cells(), weights, denseColumns)) {
      addEntries(tile, weights, denseColumns);
    }
  }

  private void addRows(Tile tile, double[] weights) {
    int[] lengths = lengthsOfRows(tile);
    double rows = 0;
    double total = 0;
    double freedom = 0;
    double lightest = Double.POSITIVE_INFINITY;
    double pairs = 0;
    for (int row = 0; row < weights.length; row++) {
      double weight = weights[row];
      if (weight > 0) {
        int label = labelNumbers.numberOf(tile.tags().labels()[row]);
        if (label == labels.size()) {
          labels.addKeys(tile.tags().labels()[row]);
        }
        labels.add(label, 1, weight);
        long hash = tile.tags().hashes()[row];
        copySketch[(int) (hash >>> 40) % copySketch.length] += hash < 0 ? -1 : 1;
        rows++;
        freedom = Statistics.Totals.pooledFreedom(total, freedom, weight, 0);
        total += weight;
        lightest = Math.min(lightest, weight);
        pairs += (double) lengths[row] * lengths[row];
      }
    }
    double cells = tile.isDense() ? tile.entries() : 0;
    totals =
        totals.plus(
            new Statistics.Totals(
                rows,
                total,
                freedom,
                lightest,
                cells,
                tile.entries() - cells,
                pairs,
                !tile.isDense() && rows < tile.rows()));
  }

  private static int[] lengthsOfRows(Tile tile) {
    int[] starts = tile.head().rowStarts();
    int[] lengths = new int[tile.rows()];
    Arrays.setAll(lengths, row -> tile.isDense() ? tile.features() : starts[row + 1] - starts[row]);
    for (char row : tile.tail().rows()) {
      lengths[row]++;
    }
    return lengths;
  }

  private void addEntries(Tile tile, double[] weights, RunningMoments columns) {
    long[] keys = random.longs(weights.length).toArray();
    tile.forEachEntry(
        (row, column, value) -> {
          if (value != 0 && weights[row] > 0) {
            columns.add(column, value, weights[row]);
            columns.addToProjection(column, value, keys[row], 1 + (keys[row] >>> 11) * 0x1p-53);
          }
        });
  }

  Statistics finish() {
    return new Statistics(
        totals,
        fewestFeatures,
        features,
        fingerprint,
        fault,
        labels.finish(),
        denseColumns.finish().merge(sparseColumns.finish()),
        copySketch,
        census.finish(partition));
  }
}
