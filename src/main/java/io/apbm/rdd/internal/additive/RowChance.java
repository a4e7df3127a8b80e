package io.apbm.rdd.internal.additive;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.statistics.Statistics;
import java.io.Serializable;
import java.util.SplittableRandom;

/**
 * Gives each row a random number from 0 to 1, by which samples are drawn.
 *
 * @param byContent whether it follows from the row alone, and so is the same under any
 *     partitioning. Where rows have many copies, which would all be drawn together, their places
 *     count too.
 */
public record RowChance(long seed, boolean byContent) implements Serializable {
  private static final double FEW_COPIES = 2;

  public static RowChance of(Statistics statistics, long seed) {
    return new RowChance(seed, statistics.copiesOfARow() < FEW_COPIES);
  }

  /** The place counts the rows of the partition. */
  public double of(Block block, int row, int partition, long place) {
    long apart = byContent ? 0 : new SplittableRandom((long) partition << 40 | place).nextLong();
    return new SplittableRandom(block.tags().hashes()[row] ^ apart ^ seed).nextDouble();
  }
}
