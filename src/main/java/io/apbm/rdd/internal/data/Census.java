package io.apbm.rdd.internal.data;

import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.data.Statistics.Totals;
import java.util.Iterator;

/** Gathers the {@link Statistics} of the blocks. */
record Census(Subset subset) implements Aggregation<Object[]> {
  @Override
  public Object[] summarise(int partition, Iterator<Object[]> blocks) {
    Numbering labelNumbers = new Numbering();
    RunningMoments labels = new RunningMoments();
    RunningMoments columns = new RunningMoments();
    Totals totals = Totals.NONE;
    int features = -1;
    long fingerprint = 0;
    String fault = "";
    while (blocks.hasNext()) {
      Block block = Block.unpack(blocks.next());
      fault = block.fault();
      features = Math.max(features, block.features());
      fingerprint += block.fingerprint();
      columns.addKeys(block.newColumns());
      totals = totals.plus(count(block, labelNumbers, labels, columns));
    }
    int fewest = features < 0 ? Integer.MAX_VALUE : features;
    return new Statistics(
            totals, fewest, features, fingerprint, fault, labels.finish(), columns.finish())
        .pack();
  }

  private Totals count(
      Block block, Numbering labelNumbers, RunningMoments labels, RunningMoments columns) {
    double rows = 0;
    double total = 0;
    double freedom = 0;
    double lightest = Double.POSITIVE_INFINITY;
    double pairs = 0;
    for (int row = 0; row < block.rows(); row++) {
      double weight = block.weight(row, subset);
      if (weight > 0) {
        int label = labelNumbers.numberOf(block.label(row));
        if (label == labels.size()) {
          labels.addKeys(block.label(row));
        }
        labels.add(label, 1, weight);
        double entries = addRow(block, row, weight, columns);
        rows++;
        freedom = Totals.pooledFreedom(total, freedom, weight, 0);
        total += weight;
        lightest = Math.min(lightest, weight);
        pairs += entries * entries;
      }
    }
    double stored = block.start(block.rows());
    boolean dense = block.isDense();
    return new Totals(
        rows, total, freedom, lightest, dense ? stored : 0, dense ? 0 : stored, pairs);
  }

  private static int addRow(Block block, int row, double weight, RunningMoments columns) {
    int start = block.start(row);
    int end = block.start(row + 1);
    int entries = 0;
    for (int entry = start; entry < end; entry++) {
      double value = block.value(entry);
      if (value != 0) {
        columns.add(block.column(entry, start), value, weight);
        entries++;
      }
    }
    return entries;
  }

  @Override
  public Sum newTotal() {
    return new Sum();
  }

  static final class Sum implements Total {
    Statistics statistics = Statistics.NONE;

    @Override
    public void add(Object[] partial) {
      statistics = statistics.plus(Statistics.unpack(partial));
    }

    @Override
    public Object[] pack() {
      return statistics.pack();
    }
  }
}
