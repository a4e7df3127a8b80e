package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Rows;
import java.util.Arrays;

/** A sum of weighted outer products {@code u v'} of dense vectors, or its lower triangle. */
final class OuterProducts {
  /** Products added together: few enough to stay in the cache while the sum streams by. */
  private static final int PANEL = 32;

  /** The sum's rows are kept in stripes of this many, so that a triangle takes half the room. */
  private static final int STRIPE = 32;

  private final int height;
  private final int stride;
  private final double[][] stripes;

  // The waiting products' weight * u, and v.
  private final double[] left;
  private final double[] right;
  private int waiting;

  OuterProducts(int height, int width, boolean triangle) {
    this.height = height;
    stride = Arithmetic.padded(width);
    stripes = new double[(height + STRIPE - 1) / STRIPE][];
    Arrays.setAll(
        stripes,
        s -> new double[STRIPE * (triangle ? Math.min(stride, (s + 1) * STRIPE) : stride)]);
    left = new double[PANEL * height];
    right = new double[PANEL * stride];
  }

  void add(double weight, double[] u, double[] v) {
    for (int i = 0, at = waiting * height; i < height; i++) {
      left[at + i] = weight * u[i];
    }
    System.arraycopy(v, 0, right, waiting * stride, v.length);
    if (++waiting == PANEL) {
      flush();
    }
  }

  void flush() {
    for (int s = 0; s < stripes.length && waiting > 0; s++) {
      int width = stripes[s].length / STRIPE;
      Arithmetic.BEST.accumulate(
          new Rows(left, s * STRIPE, 1),
          height,
          Math.min(STRIPE, height - s * STRIPE),
          new Rows(right, 0, stride),
          waiting,
          width,
          new Rows(stripes[s], 0, width));
    }
    waiting = 0;
  }

  /** Call {@link #flush} first. */
  double at(int row, int column) {
    double[] stripe = stripes[row / STRIPE];
    return stripe[row % STRIPE * (stripe.length / STRIPE) + column];
  }
}
