package io.apbm.optim.internal.linalg;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.LSHL;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops in the Vector API. Each tile is a small method of its own: the JIT keeps vectors in
 * registers only while it can inline every operation on them.
 */
final class SimdArithmetic implements Arithmetic {
  private static final VectorSpecies<Double> S = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = S.length();
  private static final Class<? extends DoubleVector> EXACT_TYPE = zero(S).getClass();

  // log(2) in two parts, the first short enough that its multiples are exact.
  private static final double LOG_2_HIGH = 0x1.62e42fee00000p-1;
  private static final double LOG_2_LOW = 0x1.a39ef35793c76p-33;

  /**
   * Adding this rounds a number to a whole one, which then stands in the low bits with the bias of
   * an exponent.
   */
  private static final double ROUNDER = 0x1.8p52 + 1023;

  /** Of the exponential, enough for half of log(2). */
  private static final double[] TAYLOR =
      IntStream.rangeClosed(0, 13)
          .mapToDouble(order -> 1.0 / LongStream.rangeClosed(1, order).reduce(1, (a, b) -> a * b))
          .toArray();

  /** It rounds to the exponent whose bits mean zero. */
  private static final double UNDERFLOW = -709;

  SimdArithmetic() {
    // Narrower x86 registers come without fused multiply-add, which is then emulated very slowly.
    int fewest = "aarch64".equals(System.getProperty("os.arch")) ? 2 : 4;
    if (LANES < fewest || LANES > PAD) {
      throw new UnsupportedOperationException("vectors of " + LANES + " doubles");
    }
  }

  /**
   * Java 17 compiles a store to one instruction only if it knows the vector's exact class. Without
   * the cast it asks a profile that all users of the API share, and MLlib's BLAS puts another class
   * there. Every vector is then boxed, and the loops run ten times slower.
   */
  private static void store(DoubleVector vector, double[] array, int offset) {
    EXACT_TYPE.cast(vector).intoArray(array, offset);
  }

  @Override
  public double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    DoubleVector lanes = zero(S);
    int j = 0;
    for (int end = S.loopBound(length); j < end; j += LANES) {
      lanes = fromArray(S, a, aOffset + j).fma(fromArray(S, b, bOffset + j), lanes);
    }
    double sum = lanes.reduceLanes(ADD);
    for (; j < length; j++) {
      sum += a[aOffset + j] * b[bOffset + j];
    }
    return sum;
  }

  @Override
  public void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    DoubleVector f = broadcast(S, factor);
    int j = 0;
    for (int end = S.loopBound(length); j < end; j += LANES) {
      store(fromArray(S, x, xOffset + j).fma(f, fromArray(S, y, yOffset + j)), y, yOffset + j);
    }
    for (; j < length; j++) {
      y[yOffset + j] += factor * x[xOffset + j];
    }
  }

  @Override
  public void dots(Rows w, int count, Rows x, int rows, int length, Rows out) {
    int c = 0;
    for (; c + 4 <= count; c += 4) {
      int from = w.offset() + c * w.stride();
      for (int i = 0; i < rows; i++) {
        int row = x.offset() + i * x.stride();
        int to = out.offset() + c * out.stride() + i;
        fourDots(x.values(), row, w, from, length, out.values(), to, out.stride());
      }
    }
    for (; c < count; c++) {
      int from = w.offset() + c * w.stride();
      int to = out.offset() + c * out.stride();
      // Four streams far apart, each read in order: the processor fetches them ahead side by side.
      int quarter = rows / 4;
      Rows apart = new Rows(x.values(), 0, quarter * x.stride());
      for (int i = 0; i < quarter; i++) {
        int row = x.offset() + i * x.stride();
        fourDots(w.values(), from, apart, row, length, out.values(), to + i, quarter);
      }
      for (int i = 4 * quarter; i < rows; i++) {
        out.values()[to + i] =
            dot(w.values(), from, x.values(), x.offset() + i * x.stride(), length);
      }
    }
  }

  private static void fourDots(
      double[] one, int from, Rows four, int row, int length, double[] out, int to, int outStep) {
    double[] x = four.values();
    int row1 = row + four.stride();
    int row2 = row1 + four.stride();
    int row3 = row2 + four.stride();
    DoubleVector s0 = zero(S);
    DoubleVector s1 = s0;
    DoubleVector s2 = s0;
    DoubleVector s3 = s0;
    for (int j = 0; j < length; j += LANES) {
      DoubleVector shared = fromArray(S, one, from + j);
      s0 = fromArray(S, x, row + j).fma(shared, s0);
      s1 = fromArray(S, x, row1 + j).fma(shared, s1);
      s2 = fromArray(S, x, row2 + j).fma(shared, s2);
      s3 = fromArray(S, x, row3 + j).fma(shared, s3);
    }
    out[to] = s0.reduceLanes(ADD);
    out[to + outStep] = s1.reduceLanes(ADD);
    out[to + 2 * outStep] = s2.reduceLanes(ADD);
    out[to + 3 * outStep] = s3.reduceLanes(ADD);
  }

  /** Each tile of sums stays in registers over all rows: stores that straddle lines are slow. */
  @Override
  public void accumulate(Rows r, int step, int count, Rows x, int rows, int length, Rows out) {
    int tiled = count / 4 * 4;
    int j = 0;
    for (; j + LANES < length && tiled > 0; j += 2 * LANES) {
      for (int c = 0; c < tiled; c += 4) {
        fourByTwo(r, r.offset() + c * r.stride(), step, x, j, rows, out, c);
      }
    }
    for (int c = 0; c < tiled && j < length; c += 4) {
      fourByOne(r, r.offset() + c * r.stride(), step, x, j, rows, out, c);
    }
    for (int c = tiled; c < count; c++) {
      int from = r.offset() + c * r.stride();
      int to = out.offset() + c * out.stride();
      int at = 0;
      for (; at + 3 * LANES < length; at += 4 * LANES) {
        oneByFour(r.values(), from, step, x, at, rows, out.values(), to + at);
      }
      for (; at < length; at += LANES) {
        oneByOne(r.values(), from, step, x, at, rows, out.values(), to + at);
      }
    }
  }

  private static void oneByOne(
      double[] r, int from, int step, Rows x, int column, int rows, double[] out, int to) {
    double[] values = x.values();
    DoubleVector sum = fromArray(S, out, to);
    for (int i = 0; i < rows; i++) {
      int at = x.offset() + column + i * x.stride();
      sum = fromArray(S, values, at).fma(broadcast(S, r[from + i * step]), sum);
    }
    store(sum, out, to);
  }

  private static void oneByFour(
      double[] r, int from, int step, Rows x, int column, int rows, double[] out, int to) {
    double[] values = x.values();
    DoubleVector s0 = fromArray(S, out, to);
    DoubleVector s1 = fromArray(S, out, to + LANES);
    DoubleVector s2 = fromArray(S, out, to + 2 * LANES);
    DoubleVector s3 = fromArray(S, out, to + 3 * LANES);
    for (int i = 0; i < rows; i++) {
      int at = x.offset() + column + i * x.stride();
      DoubleVector factor = broadcast(S, r[from + i * step]);
      s0 = fromArray(S, values, at).fma(factor, s0);
      s1 = fromArray(S, values, at + LANES).fma(factor, s1);
      s2 = fromArray(S, values, at + 2 * LANES).fma(factor, s2);
      s3 = fromArray(S, values, at + 3 * LANES).fma(factor, s3);
    }
    store(s0, out, to);
    store(s1, out, to + LANES);
    store(s2, out, to + 2 * LANES);
    store(s3, out, to + 3 * LANES);
  }

  private static void fourByOne(
      Rows factors, int from, int step, Rows x, int column, int rows, Rows sums, int firstSum) {
    double[] r = factors.values();
    double[] out = sums.values();
    int next = factors.stride();
    int to = sums.offset() + firstSum * sums.stride() + column;
    DoubleVector a = fromArray(S, out, to);
    DoubleVector b = fromArray(S, out, to + sums.stride());
    DoubleVector c = fromArray(S, out, to + 2 * sums.stride());
    DoubleVector d = fromArray(S, out, to + 3 * sums.stride());
    for (int i = 0; i < rows; i++) {
      DoubleVector shared = fromArray(S, x.values(), x.offset() + column + i * x.stride());
      int factor = from + i * step;
      a = shared.fma(broadcast(S, r[factor]), a);
      b = shared.fma(broadcast(S, r[factor + next]), b);
      c = shared.fma(broadcast(S, r[factor + 2 * next]), c);
      d = shared.fma(broadcast(S, r[factor + 3 * next]), d);
    }
    store(a, out, to);
    store(b, out, to + sums.stride());
    store(c, out, to + 2 * sums.stride());
    store(d, out, to + 3 * sums.stride());
  }

  private static void fourByTwo(
      Rows factors, int from, int step, Rows x, int column, int rows, Rows sums, int firstSum) {
    double[] r = factors.values();
    double[] values = x.values();
    double[] out = sums.values();
    int next = factors.stride();
    int toA = sums.offset() + firstSum * sums.stride() + column;
    int toB = toA + sums.stride();
    int toC = toB + sums.stride();
    int toD = toC + sums.stride();
    DoubleVector a0 = fromArray(S, out, toA);
    DoubleVector a1 = fromArray(S, out, toA + LANES);
    DoubleVector b0 = fromArray(S, out, toB);
    DoubleVector b1 = fromArray(S, out, toB + LANES);
    DoubleVector c0 = fromArray(S, out, toC);
    DoubleVector c1 = fromArray(S, out, toC + LANES);
    DoubleVector d0 = fromArray(S, out, toD);
    DoubleVector d1 = fromArray(S, out, toD + LANES);
    for (int i = 0; i < rows; i++) {
      int at = x.offset() + column + i * x.stride();
      DoubleVector x0 = fromArray(S, values, at);
      DoubleVector x1 = fromArray(S, values, at + LANES);
      int factor = from + i * step;
      DoubleVector a = broadcast(S, r[factor]);
      DoubleVector b = broadcast(S, r[factor + next]);
      DoubleVector c = broadcast(S, r[factor + 2 * next]);
      DoubleVector d = broadcast(S, r[factor + 3 * next]);
      a0 = x0.fma(a, a0);
      a1 = x1.fma(a, a1);
      b0 = x0.fma(b, b0);
      b1 = x1.fma(b, b1);
      c0 = x0.fma(c, c0);
      c1 = x1.fma(c, c1);
      d0 = x0.fma(d, d0);
      d1 = x1.fma(d, d1);
    }
    store(a0, out, toA);
    store(a1, out, toA + LANES);
    store(b0, out, toB);
    store(b1, out, toB + LANES);
    store(c0, out, toC);
    store(c1, out, toC + LANES);
    store(d0, out, toD);
    store(d1, out, toD + LANES);
  }

  /**
   * As {@code 2^k * exp(r)} with a small r. The API's own exponential rounds otherwise once it is
   * compiled.
   */
  @Override
  public void exponentiate(double[] x, int offset, int length) {
    for (int j = offset; j < offset + length; j += LANES) {
      store(fromArray(S, x, j).max(UNDERFLOW), x, j);
    }
    for (int j = offset; j < offset + length; j += LANES) {
      exponentiate(x, j);
    }
  }

  private static void exponentiate(double[] x, int at) {
    DoubleVector power = fromArray(S, x, at);
    DoubleVector shifted =
        power.fma(broadcast(S, 1 / (LOG_2_HIGH + LOG_2_LOW)), broadcast(S, ROUNDER));
    DoubleVector whole = shifted.sub(broadcast(S, ROUNDER));
    DoubleVector r =
        whole.fma(broadcast(S, -LOG_2_LOW), whole.fma(broadcast(S, -LOG_2_HIGH), power));
    DoubleVector series = broadcast(S, TAYLOR[TAYLOR.length - 1]);
    for (int order = TAYLOR.length - 2; order >= 0; order--) {
      series = series.fma(r, broadcast(S, TAYLOR[order]));
    }
    store(
        series.mul(shifted.reinterpretAsLongs().lanewise(LSHL, 52).reinterpretAsDoubles()), x, at);
  }

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void gather(
      char[] places, double[] values, int from, int to, double[] table, double[] out) {
    int c = 0;
    for (; c + LANES < out.length; c += 2 * LANES) {
      gatherTwo(places, values, from, to, table, out, c);
    }
    if (c < out.length) {
      gatherOne(places, values, from, to, table, out, c);
    }
  }

  private static void gatherOne(
      char[] places, double[] values, int from, int to, double[] table, double[] out, int c) {
    DoubleVector sum = zero(S);
    for (int entry = from; entry < to; entry++) {
      DoubleVector value = broadcast(S, values.length == 0 ? 1 : values[entry]);
      sum = fromArray(S, table, places[entry] * out.length + c).fma(value, sum);
    }
    store(sum, out, c);
  }

  private static void gatherTwo(
      char[] places, double[] values, int from, int to, double[] table, double[] out, int c) {
    DoubleVector s0 = zero(S);
    DoubleVector s1 = s0;
    for (int entry = from; entry < to; entry++) {
      DoubleVector value = broadcast(S, values.length == 0 ? 1 : values[entry]);
      int at = places[entry] * out.length + c;
      s0 = fromArray(S, table, at).fma(value, s0);
      s1 = fromArray(S, table, at + LANES).fma(value, s1);
    }
    store(s0, out, c);
    store(s1, out, c + LANES);
  }

  @Override
  public void scatter(
      char[] places, double[] values, int from, int to, double[] factors, double[] table) {
    int c = 0;
    for (; c + LANES < factors.length; c += 2 * LANES) {
      scatterTwo(places, values, from, to, factors, table, c);
    }
    if (c < factors.length) {
      scatterOne(places, values, from, to, factors, table, c);
    }
  }

  private static void scatterOne(
      char[] places, double[] values, int from, int to, double[] factors, double[] table, int c) {
    DoubleVector factor = fromArray(S, factors, c);
    for (int entry = from; entry < to; entry++) {
      DoubleVector value = broadcast(S, values.length == 0 ? 1 : values[entry]);
      int at = places[entry] * factors.length + c;
      store(factor.fma(value, fromArray(S, table, at)), table, at);
    }
  }

  private static void scatterTwo(
      char[] places, double[] values, int from, int to, double[] factors, double[] table, int c) {
    DoubleVector f0 = fromArray(S, factors, c);
    DoubleVector f1 = fromArray(S, factors, c + LANES);
    for (int entry = from; entry < to; entry++) {
      DoubleVector value = broadcast(S, values.length == 0 ? 1 : values[entry]);
      int at = places[entry] * factors.length + c;
      store(f0.fma(value, fromArray(S, table, at)), table, at);
      store(f1.fma(value, fromArray(S, table, at + LANES)), table, at + LANES);
    }
  }
}
