package io.apbm.rdd.internal.data;

import io.apbm.optim.internal.linalg.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Builds the sparse tiles of one partition. A loop that fetches from all over memory is short and
 * has no branch, so that the processor overlaps its fetches.
 */
final class SparseTileBuilder {
  /** If the first tile uses one in so many columns, the partition keeps the input's indices. */
  private static final int CROWDED = 4;

  /**
   * The bits of a column's number that one round of the tail's radix sort takes. Its buckets then
   * stay in the cache.
   */
  private static final int DIGIT_BITS = 11;

  /**
   * The head's most frequent columns, so many, come first and so share the L1 cache. The columns
   * otherwise ascend, so that a pass copies their coefficients in order.
   */
  private static final int HOTTEST = 1024;

  private final Numbering numbering = new Numbering();
  private final List<Block> blocks = new ArrayList<>();
  private boolean keepsIndices;

  /** The columns that earlier tiles have numbered. */
  private int columns;

  private int rows;
  private int entries;

  /** The number of each entry's column. */
  private int[] numbers = new int[0];

  /** For each column its entries in the tile, and later the complement of its place in the head. */
  private int[] counts = new int[0];

  int rows() {
    return rows;
  }

  int entries() {
    return entries;
  }

  void add(Block block) {
    blocks.add(block);
    rows += block.rows();
    entries += block.entries();
  }

  /** The tile of the blocks since the last one. */
  Tile seal(int headColumns) {
    int features = blocks.get(0).features();
    int[] newColumns = number(features);
    columns += newColumns.length;
    counts = counts.length < columns ? new int[keepsIndices ? columns : 2 * columns] : counts;
    for (int entry = 0; entry < entries; entry++) {
      counts[numbers[entry]]++;
    }
    int[] used = usedColumns();
    int[] commonest = commonest(used, headColumns);
    int inHead = 0;
    for (int place = 0; place < commonest.length; place++) {
      inHead += counts[commonest[place]];
      counts[commonest[place]] = ~place;
    }
    for (int entry = 0; entry < entries; entry++) {
      int count = counts[numbers[entry]];
      int headMask = count >> 31;
      numbers[entry] = (count & headMask) | (numbers[entry] & ~headMask);
    }
    for (int column : used) {
      counts[column] = 0;
    }
    boolean valued = blocks.stream().anyMatch(block -> block.values().length > 0);
    Tile.Head head =
        new Tile.Head(
            commonest, new int[rows + 1], new char[inHead], new double[valued ? inHead : 0]);
    Tile.Tail tail = newTail(entries - inHead, valued);
    deal(head, tail, valued);
    RowTags tags = RowTags.concat(blocks.stream().map(Block::tags).toList());
    blocks.clear();
    rows = 0;
    entries = 0;
    return new Tile(
        features,
        tags,
        tags.fingerprintWithKeys(),
        "",
        new double[0],
        newColumns,
        head,
        sorted(tail));
  }

  /**
   * Fills {@link #numbers}. New columns ascend, so that a pass reads their coefficients in order.
   */
  private int[] number(int features) {
    numbers = numbers.length < entries ? new int[entries + entries / 8] : numbers;
    int at = 0;
    for (Block block : blocks) {
      System.arraycopy(block.columns(), 0, numbers, at, block.entries());
      at += block.entries();
    }
    if (columns == 0 && features / CROWDED <= entries) {
      BitSet used = new BitSet(features);
      Arrays.stream(numbers, 0, entries).forEach(used::set);
      keepsIndices = features / CROWDED <= used.cardinality();
    }
    if (keepsIndices) {
      return IntStream.range(columns, features).toArray();
    }
    numbering.replaceByNumbers(numbers, entries, features);
    return numbering.keysFrom(columns);
  }

  /** A small tile does not scan all columns of its partition. */
  private int[] usedColumns() {
    return columns <= 8L * entries
        ? Indices.where(columns, column -> counts[column] > 0)
        : Arrays.stream(numbers, 0, entries).sorted().distinct().toArray();
  }

  /** By a counting sort, since no column has more entries than there are rows. */
  private int[] commonest(int[] used, int headColumns) {
    int[] ranks = new int[rows + 1];
    for (int column : used) {
      ranks[rows - counts[column] + 1]++;
    }
    for (int rarity = 0; rarity < rows; rarity++) {
      ranks[rarity + 1] += ranks[rarity];
    }
    int[] commonest = new int[Math.min(headColumns, used.length)];
    for (int column : used) {
      int rank = ranks[rows - counts[column]]++;
      if (rank < commonest.length) {
        commonest[rank] = column;
      }
    }
    int hottest = Math.min(HOTTEST, commonest.length);
    Arrays.sort(commonest, 0, hottest);
    Arrays.sort(commonest, hottest, commonest.length);
    return commonest;
  }

  private static Tile.Tail newTail(int size, boolean valued) {
    return new Tile.Tail(new int[size], new char[size], new double[valued ? size : 0]);
  }

  /**
   * Puts each entry in the head if its number is the complement of a place, or else in the tail.
   */
  private void deal(Tile.Head head, Tile.Tail tail, boolean valued) {
    int inHead = 0;
    int inTail = 0;
    int row = 0;
    for (Block block : blocks) {
      for (int own = 0; own < block.rows(); own++) {
        for (int entry = block.start(own), end = block.start(own + 1); entry < end; entry++) {
          int number = numbers[inHead + inTail];
          if (number < 0) {
            if (valued) {
              head.values()[inHead] = block.value(entry);
            }
            head.places()[inHead++] = (char) ~number;
          } else {
            if (valued) {
              tail.values()[inTail] = block.value(entry);
            }
            tail.columns()[inTail] = number;
            tail.rows()[inTail++] = (char) row;
          }
        }
        head.rowStarts()[++row] = inHead;
      }
    }
  }

  /** A radix sort by column, which keeps each column's rows in order. */
  private Tile.Tail sorted(Tile.Tail tail) {
    int size = tail.rows().length;
    boolean valued = tail.values().length > 0;
    int mask = (1 << DIGIT_BITS) - 1;
    Tile.Tail from = tail;
    Tile.Tail to = newTail(size, valued);
    for (int shift = 0; size > 0 && (columns - 1L) >> shift > 0; shift += DIGIT_BITS) {
      int[] starts = new int[mask + 2];
      for (int column : from.columns()) {
        starts[((column >> shift) & mask) + 1]++;
      }
      for (int digit = 0; digit < mask; digit++) {
        starts[digit + 1] += starts[digit];
      }
      for (int entry = 0; entry < size; entry++) {
        int at = starts[(from.columns()[entry] >> shift) & mask]++;
        to.columns()[at] = from.columns()[entry];
        to.rows()[at] = from.rows()[entry];
        if (valued) {
          to.values()[at] = from.values()[entry];
        }
      }
      Tile.Tail spare = from;
      from = to;
      to = spare;
    }
    return from;
  }
}
