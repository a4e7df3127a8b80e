package io.apbm.rdd.internal.data;

import java.util.SplittableRandom;

/**
 * Gives each row of one partition a random key, by which it is held out or put in a {@link Fold}.
 * The key follows from the row's content or its group, so that the order of the rows does not
 * matter. By content, each further copy of a row gets a key of its own, or else data with few
 * distinct rows would lose whole kinds of row.
 */
public final class SplitKeys {
  /** Keys are spread evenly from 0 to below this. */
  public static final long RANGE = 1L << 31;

  /** What a key is drawn from. */
  public enum Basis {
    /** Rows get no keys. */
    NONE,
    /**
     * The content alone. The first copies of a row in all partitions share a key, until they are
     * set {@link #apart}.
     */
    CONTENT,
    /** The content and the partition, so that no two rows do. */
    ROW,
    /** A hash that the reader gives. */
    GROUP
  }

  private final Basis basis;
  private final long seed;
  private final int partition;

  /** Open addressing: the hash of each distinct row so far, and how often it came. */
  private long[] hashes = new long[64];

  private int[] copies = new int[64];
  private int distinct;

  public SplitKeys(Basis basis, long seed, int partition) {
    this.basis = basis;
    this.seed = new SplittableRandom(seed).nextLong();
    this.partition = partition;
  }

  boolean isNone() {
    return basis == Basis.NONE;
  }

  /** Of the partition's next row. */
  public int keyOf(long rowHash, long groupHash) {

    long hash = basis == Basis.GROUP ? groupHash : rowHash ^ hashOfCopy(count(rowHash));
    return (int) (new SplittableRandom(hash ^ seed).nextDouble() * RANGE);
  }

  /** The key of a row that copies one in an earlier partition, and so would share that row's. */
  public static int apart(long key, int partition) {
    return (int) (new SplittableRandom(key << 32 | partition).nextDouble() * RANGE);
  }

  private long hashOfCopy(int earlier) {
    return earlier == 0 && basis == Basis.CONTENT
        ? 0
        : new SplittableRandom((long) partition << 32 | earlier).nextLong();
  }

  /** Counts the row in, and gives the number of its copies before. */
  private int count(long hash) {
    if (2 * distinct == hashes.length) {
      grow();
    }
    int slot = find(hash);
    hashes[slot] = hash;
    distinct += copies[slot] == 0 ? 1 : 0;
    return copies[slot]++;
  }

  private int find(long hash) {
    int slot = (int) (hash >>> 32) & (hashes.length - 1);
    while (copies[slot] != 0 && hashes[slot] != hash) {
      slot = (slot + 1) & (hashes.length - 1);
    }
    return slot;
  }

  private void grow() {
    long[] oldHashes = hashes;
    int[] oldCopies = copies;
    hashes = new long[2 * oldHashes.length];
    copies = new int[hashes.length];
    for (int old = 0; old < oldHashes.length; old++) {
      if (oldCopies[old] != 0) {
        int slot = find(oldHashes[old]);
        hashes[slot] = oldHashes[old];
        copies[slot] = oldCopies[old];
      }
    }
  }
}
