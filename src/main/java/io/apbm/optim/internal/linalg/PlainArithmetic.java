package io.apbm.optim.internal.linalg;

/** Scalar loops, tiled so that independent sums overlap and loaded values serve several times. */
final class PlainArithmetic implements Arithmetic {
  @Override
  public double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int j = 0;
    for (; j < length - 3; j += 4) {
      s0 += a[aOffset + j] * b[bOffset + j];
      s1 += a[aOffset + j + 1] * b[bOffset + j + 1];
      s2 += a[aOffset + j + 2] * b[bOffset + j + 2];
      s3 += a[aOffset + j + 3] * b[bOffset + j + 3];
    }
    for (; j < length; j++) {
      s0 += a[aOffset + j] * b[bOffset + j];
    }
    return (s0 + s1) + (s2 + s3);
  }

  @Override
  public void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    for (int j = 0; j < length; j++) {
      y[yOffset + j] += factor * x[xOffset + j];
    }
  }

  @Override
  public void dots(Rows w, int count, Rows x, int rows, int length, Rows out) {
    // Four streams far apart, each read in order: the processor fetches them ahead side by side.
    int quarter = rows / 4;
    for (int c = 0; c < count; c++) {
      int from = w.offset() + c * w.stride();
      int to = out.offset() + c * out.stride();
      for (int i = 0; i < quarter; i++) {
        int row = x.offset() + i * x.stride();
        fourDots(
            w.values(),
            from,
            x.values(),
            row,
            quarter * x.stride(),
            length,
            out.values(),
            to + i,
            quarter);
      }
      for (int i = 4 * quarter; i < rows; i++) {
        out.values()[to + i] =
            dot(w.values(), from, x.values(), x.offset() + i * x.stride(), length);
      }
    }
  }

  private static void fourDots(
      double[] w,
      int from,
      double[] x,
      int row,
      int stride,
      int length,
      double[] out,
      int to,
      int outStep) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int row1 = row + stride;
    int row2 = row1 + stride;
    int row3 = row2 + stride;
    for (int j = 0; j < length; j++) {
      double weight = w[from + j];
      s0 += weight * x[row + j];
      s1 += weight * x[row1 + j];
      s2 += weight * x[row2 + j];
      s3 += weight * x[row3 + j];
    }
    out[to] = s0;
    out[to + outStep] = s1;
    out[to + 2 * outStep] = s2;
    out[to + 3 * outStep] = s3;
  }

  @Override
  public void accumulate(Rows r, int step, int count, Rows x, int rows, int length, Rows out) {
    for (int i = 0; i < rows; i += 4) {
      int row = x.offset() + i * x.stride();
      for (int c = 0; c < count; c++) {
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
    double r0 = r[from];
    double r1 = r[from + step];
    double r2 = r[from + 2 * step];
    double r3 = r[from + 3 * step];
    double[] x = rows.values();
    int row1 = row + rows.stride();
    int row2 = row1 + rows.stride();
    int row3 = row2 + rows.stride();
    for (int j = 0; j < length; j++) {
      out[to + j] += (r0 * x[row + j] + r1 * x[row1 + j]) + (r2 * x[row2 + j] + r3 * x[row3 + j]);
    }
  }

  @Override
  public void exponentiate(double[] x, int offset, int length) {
    for (int j = offset; j < offset + length; j++) {
      x[j] = Math.exp(x[j]);
    }
  }

  @Override
  public int lanes() {
    return 4;
  }

  @Override
  public void gather(
      char[] places, double[] values, int from, int to, double[] table, double[] out) {
    for (int c = 0; c < out.length; c += 4) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int entry = from; entry < to; entry++) {
        double value = values.length == 0 ? 1 : values[entry];
        int at = places[entry] * out.length + c;
        s0 += value * table[at];
        s1 += value * table[at + 1];
        s2 += value * table[at + 2];
        s3 += value * table[at + 3];
      }
      out[c] = s0;
      out[c + 1] = s1;
      out[c + 2] = s2;
      out[c + 3] = s3;
    }
  }

  @Override
  public void scatter(
      char[] places, double[] values, int from, int to, double[] factors, double[] table) {
    for (int c = 0; c < factors.length; c += 4) {
      double f0 = factors[c];
      double f1 = factors[c + 1];
      double f2 = factors[c + 2];
      double f3 = factors[c + 3];
      for (int entry = from; entry < to; entry++) {
        double value = values.length == 0 ? 1 : values[entry];
        int at = places[entry] * factors.length + c;
        table[at] += value * f0;
        table[at + 1] += value * f1;
        table[at + 2] += value * f2;
        table[at + 3] += value * f3;
      }
    }
  }
}
