package io.apbm.optim.internal.linalg;

/** Operations on whole vectors. Only {@link #addTo} changes an argument. */
public final class Vec {
  private Vec() {}

  public static double dot(double[] a, double[] b) {
    return Arithmetic.BEST.dot(a, 0, b, 0, a.length);
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** {@code sum += factor * x}. */
  public static void addTo(double[] sum, double factor, double[] x) {
    Arithmetic.BEST.addScaled(factor, x, 0, sum, 0, sum.length);
  }

  /** {@code a + factor * x}. */
  public static double[] plus(double[] a, double factor, double[] x) {
    double[] sum = a.clone();
    addTo(sum, factor, x);
    return sum;
  }

  public static double[] minus(double[] a, double[] b) {
    double[] difference = new double[a.length];
    for (int j = 0; j < a.length; j++) {
      difference[j] = a[j] - b[j];
    }
    return difference;
  }

  public static double[] scaled(double factor, double[] x) {
    double[] product = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      product[j] = factor * x[j];
    }
    return product;
  }

  public static double[] pick(double[] x, int[] indices) {
    double[] picked = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      picked[i] = x[indices[i]];
    }
    return picked;
  }

  /** The inverse of {@link #pick}: writes the values to their indices in the target. */
  public static void place(double[] values, int[] indices, double[] target) {
    for (int i = 0; i < indices.length; i++) {
      target[indices[i]] = values[i];
    }
  }

  public static boolean isFinite(double[] x) {
    for (double value : x) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  public static double clamp(double value, double lowest, double highest) {
    return value < lowest ? lowest : value > highest ? highest : value;
  }
}
