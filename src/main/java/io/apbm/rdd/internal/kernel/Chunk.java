package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Rows;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Tile;

/**
 * Scratch space for a run of rows that is short enough to stay in the processor's cache between the
 * margins and the gradient. Each array has {@link #capacity} places for each margin or coefficient
 * row.
 */
public final class Chunk {
  /** Not a power of two, or the margins of a row would all compete for one set of the cache. */
  private static final int LONGEST = 248;

  public final int capacity;
  public final double[] weights;
  public final int[] classes;

  /** First the margins, then in their place the weighted derivatives of the loss by them. */
  public final double[] margins;

  /** The weighted second derivatives at the last point. */
  public final double[] curvatures;

  /** Against the likeliest class, of all the others together, at the present point. */
  final double[] odds;

  /** Room for a number about that class. */
  final double[] likeliest;

  /** The class probabilities at the last point. */
  public final double[] probabilities;

  /** The rows' squared lengths, with each column scaled to a mean square of 1. */
  public final double[] squaredLengths;

  Tile tile = Tile.of(Block.faulty(""));
  int first;
  public int rows;

  Chunk(Request request) {
    this(request.margins(), request.coefficientRows());
  }

  /** For rows of so many margins, which are those of one point or more. */
  public Chunk(int marginCount, int coefficientRows) {
    capacity = Arithmetic.padded(Math.max(1, Math.min(LONGEST, 16384 / marginCount)));
    weights = new double[capacity];
    classes = new int[capacity];
    odds = new double[capacity];
    likeliest = new double[capacity];
    margins = new double[capacity * marginCount];
    curvatures = new double[capacity * coefficientRows];
    probabilities = new double[capacity * coefficientRows];
    squaredLengths = new double[capacity];
  }

  Rows view(double[] array) {
    return new Rows(array, 0, capacity);
  }
}
