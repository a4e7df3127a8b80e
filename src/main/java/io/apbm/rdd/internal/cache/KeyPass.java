package io.apbm.rdd.internal.cache;

import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.data.Numbering;
import io.apbm.rdd.internal.data.RowTags;
import io.apbm.rdd.internal.data.Tile;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;

/**
 * Lists the distinct split keys of each stratum: of each label, or of all rows as one.
 *
 * @param mostKeys a stratum that has more is only marked as large
 */
record KeyPass(boolean byLabel, int mostKeys) implements Aggregation<Object[], KeyPass.Keys> {
  /**
   * The keys of some partitions.
   *
   * @param entries ascending, each with its stratum in the upper half and its key in the lower
   */
  record Keys(long[] entries, int[] largeStrata) {}

  @Override
  public Class<Keys> partialType() {
    return Keys.class;
  }

  @Override
  public Keys summarise(int partition, Iterator<Object[]> tiles) {
    Union union = newTotal(Range.WHOLE);
    while (tiles.hasNext()) {
      RowTags tags = Tile.unpack(tiles.next()).tags();
      for (int row = 0; row < tags.rows(); row++) {
        union.add(byLabel ? tags.labels()[row] : 0, tags.splitKeys()[row]);
      }
    }
    return union.toPartial();
  }

  @Override
  public Union newTotal(Range range) {
    return new Union(mostKeys);
  }

  static final class Union implements Total<Keys> {
    private final int mostKeys;
    private final Map<Integer, Numbering> small = new HashMap<>();
    private final BitSet large = new BitSet();

    private Union(int mostKeys) {
      this.mostKeys = mostKeys;
    }

    private void add(int stratum, int key) {
      if (!large.get(stratum)
          && small.computeIfAbsent(stratum, unused -> new Numbering()).numberOf(key) >= mostKeys) {
        markLarge(stratum);
      }
    }

    private void markLarge(int stratum) {
      large.set(stratum);
      small.remove(stratum);
    }

    @Override
    public void add(Keys partial) {
      Arrays.stream(partial.largeStrata()).forEach(this::markLarge);
      Arrays.stream(partial.entries()).forEach(entry -> add((int) (entry >>> 32), (int) entry));
    }

    /** Ascending; empty for a large stratum. */
    int[] keysOf(int stratum) {
      Numbering keys = small.get(stratum);
      return keys == null ? new int[0] : Arrays.stream(keys.keysFrom(0)).sorted().toArray();
    }

    @Override
    public Keys toPartial() {
      long[] entries =
          small.keySet().stream()
              .sorted()
              .flatMapToLong(
                  stratum ->
                      Arrays.stream(keysOf(stratum)).mapToLong(key -> (long) stratum << 32 | key))
              .toArray();
      return new Keys(entries, large.stream().toArray());
    }
  }
}
