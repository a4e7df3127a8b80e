package io.apbm.optim.internal.linalg;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static jdk.incubator.vector.VectorOperators.ADD;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops in the Vector API. Each tile is a small method of its own: the JIT keeps vectors in
 * registers only while it can inline every operation on them.
 */
final class SimdArithmetic implements Arithmetic {
  private static final VectorSpecies<Double> S = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = S.length();

  SimdArithmetic() {
    // Narrower x86 registers come without fused multiply-add, which is then emulated very slowly.
    int fewest = "aarch64".equals(System.getProperty("os.arch")) ? 2 : 4;
    if (LANES < fewest || LANES > PAD) {
      throw new UnsupportedOperationException("vectors of " + LANES + " doubles");
    }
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
      fromArray(S, x, xOffset + j).fma(f, fromArray(S, y, yOffset + j)).intoArray(y, yOffset + j);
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

  @Override
  public void accumulate(Rows r, int step, int count, Rows x, int rows, int length, Rows out) {
    for (int i = 0; i < rows; i += 4) {
      int row = x.offset() + i * x.stride();
      int c = 0;
      for (; c + 2 <= count && i + 4 <= rows; c += 2) {
        int from = r.offset() + c * r.stride() + i * step;
        addFourToTwo(r, from, step, x, row, length, out, out.offset() + c * out.stride());
      }
      for (; c < count; c++) {
        int from = r.offset() + c * r.stride() + i * step;
        int to = out.offset() + c * out.stride();
        if (i + 4 <= rows) {
          addFour(r.values(), from, step, x, row, length, out.values(), to);
        } else {
          for (int k = 0; i + k < rows; k++) {
            double factor = r.values()[from + k * step];
            addScaled(factor, x.values(), row + k * x.stride(), out.values(), to, length);
          }
        }
      }
    }
  }

  private static void addFour(
      double[] r, int from, int step, Rows rows, int row, int length, double[] out, int to) {
    DoubleVector r0 = broadcast(S, r[from]);
    DoubleVector r1 = broadcast(S, r[from + step]);
    DoubleVector r2 = broadcast(S, r[from + 2 * step]);
    DoubleVector r3 = broadcast(S, r[from + 3 * step]);
    double[] x = rows.values();
    int row1 = row + rows.stride();
    int row2 = row1 + rows.stride();
    int row3 = row2 + rows.stride();
    for (int j = 0; j < length; j += LANES) {
      DoubleVector sum = fromArray(S, x, row + j).fma(r0, fromArray(S, out, to + j));
      sum = fromArray(S, x, row1 + j).fma(r1, sum);
      sum = fromArray(S, x, row2 + j).fma(r2, sum);
      fromArray(S, x, row3 + j).fma(r3, sum).intoArray(out, to + j);
    }
  }

  private static void addFourToTwo(
      Rows factors, int from, int step, Rows rows, int row, int length, Rows sums, int to) {
    double[] r = factors.values();
    int next = from + factors.stride();
    DoubleVector a0 = broadcast(S, r[from]);
    DoubleVector a1 = broadcast(S, r[from + step]);
    DoubleVector a2 = broadcast(S, r[from + 2 * step]);
    DoubleVector a3 = broadcast(S, r[from + 3 * step]);
    DoubleVector b0 = broadcast(S, r[next]);
    DoubleVector b1 = broadcast(S, r[next + step]);
    DoubleVector b2 = broadcast(S, r[next + 2 * step]);
    DoubleVector b3 = broadcast(S, r[next + 3 * step]);
    double[] x = rows.values();
    double[] out = sums.values();
    int to1 = to + sums.stride();
    int row1 = row + rows.stride();
    int row2 = row1 + rows.stride();
    int row3 = row2 + rows.stride();
    for (int j = 0; j < length; j += LANES) {
      DoubleVector x0 = fromArray(S, x, row + j);
      DoubleVector x1 = fromArray(S, x, row1 + j);
      DoubleVector x2 = fromArray(S, x, row2 + j);
      DoubleVector x3 = fromArray(S, x, row3 + j);
      DoubleVector a = fromArray(S, out, to + j);
      DoubleVector b = fromArray(S, out, to1 + j);
      x3.fma(a3, x2.fma(a2, x1.fma(a1, x0.fma(a0, a)))).intoArray(out, to + j);
      x3.fma(b3, x2.fma(b2, x1.fma(b1, x0.fma(b0, b)))).intoArray(out, to1 + j);
    }
  }
}
