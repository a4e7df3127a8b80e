package io.apbm.optim.internal.linalg;

/**
 * The loops that nearly all floating-point work goes through.
 *
 * <p>The two matrix products and the exponentials may run on to the {@link #padded} length of a
 * row, so that vector code needs no scalar tail. Their arrays must be that long.
 */
public interface Arithmetic {
  /** Vector instructions where the JVM has the module for them, else plain loops. */
  Arithmetic BEST = best();

  /** Doubles in the widest vector register that we use. */
  int PAD = 8;

  static int padded(int length) {
    return (length + PAD - 1) / PAD * PAD;
  }

  double dot(double[] a, int aOffset, double[] b, int bOffset, int length);

  /** {@code y += factor * x}. */
  void addScaled(double factor, double[] x, int xOffset, double[] y, int yOffset, int length);

  /** {@code out[c][i] = w[c] . x[i]}. The padding of each row of w must be zero. */
  void dots(Rows w, int count, Rows x, int rows, int length, Rows out);

  /**
   * {@code out[c] += sum of r[c][i * step] * x[i]} over the rows i. The padding of each row of out
   * is left undefined.
   */
  void accumulate(Rows r, int step, int count, Rows x, int rows, int length, Rows out);

  /**
   * Replaces numbers of at most 0 by their exponentials, to two units in the last place, and
   * perhaps by 0 below 1e-307. It may run on to the padded length.
   */
  void exponentiate(double[] x, int offset, int length);

  /** The doubles that {@link #gather} and {@link #scatter} handle at once. */
  int lanes();

  /**
   * {@code out = sum of values[e] * table[places[e]]} over the entries e from one to another. The
   * table's rows are as long as out, which is a multiple of {@link #lanes}. No values means ones.
   */
  void gather(char[] places, double[] values, int from, int to, double[] table, double[] out);

  /** {@code table[places[e]] += values[e] * factors}, with all else as in {@link #gather}. */
  void scatter(char[] places, double[] values, int from, int to, double[] factors, double[] table);

  private static Arithmetic best() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return new PlainArithmetic();
    }
    try {
      // By name, since this class must load where the module is missing.
      return Class.forName(Arithmetic.class.getPackageName() + ".SimdArithmetic")
          .asSubclass(Arithmetic.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError unusable) {
      return new PlainArithmetic();
    }
  }
}
