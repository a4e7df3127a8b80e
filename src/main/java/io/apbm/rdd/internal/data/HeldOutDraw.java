package io.apbm.rdd.internal.data;

import java.util.SplittableRandom;

/**
 * Draws the held-out rows of one partition by their content, so that their order does not matter.
 * Each further copy of a row gets a draw of its own, or else data with few distinct rows would lose
 * whole kinds of row.
 */
public final class HeldOutDraw {
  private final double share;
  private final long seed;
  private final int partition;

  /** Open addressing: the hash of each distinct row so far, and how often it came. */
  private long[] hashes = new long[64];

  private int[] copies = new int[64];
  private int distinct;

  /** The share is each row's chance to be held out. */
  public HeldOutDraw(double share, long seed, int partition) {
    this.share = share;
    this.seed = new SplittableRandom(seed).nextLong();
    this.partition = partition;
  }

  boolean holdsOut(long rowHash) {
    if (share == 0) {
      return false;
    }
    int earlier = count(rowHash);
    long copy =
        earlier == 0 ? 0 : new SplittableRandom((long) partition << 32 | earlier).nextLong();
    return new SplittableRandom(rowHash ^ seed ^ copy).nextDouble() < share;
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
