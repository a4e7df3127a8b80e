package io.apbm.rdd.internal.cache;

import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.SplitKeys;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts the range of the split keys into folds. Where a class has few rows, or there are few groups,
 * the boundaries are set between the actual keys, so that the folds' counts differ by at most one.
 * Otherwise equal ranges come within a percent or two of that.
 */
public final class FoldDealer {
  private static final int MOST_KEYS_OF_A_STRATUM = 1 << 16;

  /** Bounds what a task sends, at 8 bytes for each. */
  private static final int MOST_KEYS = 1 << 20;

  private final int[] strata;
  private final KeyPass.Union keys;

  private FoldDealer(CachedTiles tiles, int[] strata, boolean byLabel) {
    this.strata = strata;
    int mostKeys = Math.min(MOST_KEYS_OF_A_STRATUM, MOST_KEYS / strata.length);
    KeyPass pass = new KeyPass(byLabel, mostKeys);
    keys =
        tiles.aggregate(
            pass,
            8L * mostKeys * strata.length,
            "APBM: deal the folds",
            () -> pass.newTotal(Range.WHOLE));
  }

  /**
   * Deals the rows of each class evenly, after one job. The labels are all that occur, ascending.
   */
  public static FoldDealer stratified(CachedTiles tiles, int[] labels) {
    return new FoldDealer(tiles, labels, true);
  }

  /** Deals whole groups evenly, after one job. */
  public static FoldDealer ofGroups(CachedTiles tiles) {
    return new FoldDealer(tiles, new int[] {0}, false);
  }

  /** The rows or groups that there are to deal; the largest int if they are many. */
  public int units() {
    int[] counts = Arrays.stream(strata).map(stratum -> keys.keysOf(stratum).length).toArray();
    return Arrays.stream(counts).anyMatch(count -> count == 0)
        ? Integer.MAX_VALUE
        : Arrays.stream(counts).sum();
  }

  public List<Fold> deal(int count) {
    long[][] cuts = new long[count + 1][strata[strata.length - 1] + 1];
    int dealt = 0;
    for (int stratum : strata) {
      int[] sorted = keys.keysOf(stratum);
      int rank = 0;
      for (int fold = 0; fold < count; fold++) {
        // The keys that are left over go to the folds in turn, from where the last stratum's ended.
        rank +=
            sorted.length / count
                + (Math.floorMod(fold - dealt, count) < sorted.length % count ? 1 : 0);
        cuts[fold + 1][stratum] =
            sorted.length == 0
                ? SplitKeys.RANGE * (fold + 1) / count
                : rank < sorted.length ? sorted[rank] : SplitKeys.RANGE;
      }
      dealt += sorted.length;
    }
    return IntStream.range(0, count)
        .mapToObj(fold -> new Fold(cuts[fold], cuts[fold + 1]))
        .toList();
  }
}
