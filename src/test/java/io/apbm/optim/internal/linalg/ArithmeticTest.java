package io.apbm.optim.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArithmeticTest {
  private final Random random = new Random(1);

  @Test
  void vectorInstructionsAreUsedOnlyWithTheirModule() {
    boolean present = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    assertThat(present).isNotEqualTo(Boolean.getBoolean("apbm.test.plain"));
    assertThat(present || Arithmetic.BEST instanceof PlainArithmetic).isTrue();
  }

  @Test
  void bothPathsAgreeWithTheDefinitionsOnEveryShape() {
    for (Arithmetic arithmetic : List.of(new PlainArithmetic(), Arithmetic.BEST)) {
      for (int shape = 0; shape < 200; shape++) {
        check(arithmetic, 1 + random.nextInt(11), 1 + random.nextInt(14), 1 + random.nextInt(35));
      }
    }
  }

  @Test
  void exponentialsAreWithinTwoUnitsInTheLastPlace() {
    double[] powers =
        DoubleStream.concat(
                DoubleStream.of(0, -708, -720, Double.NEGATIVE_INFINITY),
                random.doubles(20_004, -20, 2.8).map(digits -> -Math.pow(10, digits)))
            .toArray();
    for (Arithmetic arithmetic : List.of(new PlainArithmetic(), Arithmetic.BEST)) {
      double[] values = powers.clone();
      arithmetic.exponentiate(values, 0, values.length);
      assertThat(IntStream.range(0, powers.length))
          .allMatch(
              at ->
                  Math.abs(values[at] - StrictMath.exp(powers[at]))
                      <= Math.max(1e-307, 2 * Math.ulp(values[at])));
      assertThat(values[0]).isOne();
      assertThat(values[3]).isZero();
    }
  }

  @Test
  void bothPathsGatherAndScatterRowsOfAnyWidth() {
    for (Arithmetic arithmetic : List.of(new PlainArithmetic(), Arithmetic.BEST)) {
      for (int vectors = 1; vectors <= 5; vectors++) {
        for (double[] values : new double[][] {{}, {9, 2, 3, -1, 9}}) {
          int width = vectors * arithmetic.lanes();
          char[] places = {0, 2, 0, 2, 1};
          double ofFirst = values.length == 0 ? 1 : 3;
          double ofThird = values.length == 0 ? 2 : 1;
          double[] table = random.doubles(3L * width).toArray();
          double[] before = table.clone();
          double[] out = random.doubles(width).toArray();
          arithmetic.gather(places, values, 1, 4, table, out);
          arithmetic.scatter(places, values, 1, 4, out, table);
          for (int c = 0; c < width; c++) {
            assertThat(out[c])
                .isCloseTo(ofFirst * before[c] + ofThird * before[2 * width + c], within(1e-14));
            assertThat(new double[] {table[c], table[width + c], table[2 * width + c]})
                .containsExactly(
                    new double[] {
                      before[c] + ofFirst * out[c],
                      before[width + c],
                      before[2 * width + c] + ofThird * out[c]
                    },
                    within(1e-13));
          }
        }
      }
    }
  }

  private void check(Arithmetic arithmetic, int count, int rows, int length) {
    int stride = Arithmetic.padded(length);
    double[] x = random.doubles(3 + rows * length + Arithmetic.PAD).toArray();
    double[] w = new double[count * stride];
    Arrays.setAll(w, at -> at % stride < length ? random.nextGaussian() : 0);
    double[] dots = new double[count * rows];
    double[] sums = w.clone();
    Rows input = new Rows(x, 3, length);
    arithmetic.dots(new Rows(w, 0, stride), count, input, rows, length, new Rows(dots, 0, rows));
    arithmetic.accumulate(
        new Rows(dots, 0, rows), 1, count, input, rows, length, new Rows(sums, 0, stride));
    for (int c = 0; c < count; c++) {
      double[] expected = Arrays.copyOfRange(w, c * stride, c * stride + length);
      for (int i = 0; i < rows; i++) {
        double dot = 0;
        for (int j = 0; j < length; j++) {
          dot += w[c * stride + j] * x[3 + i * length + j];
        }
        assertThat(dots[c * rows + i]).isCloseTo(dot, within(1e-12));
        for (int j = 0; j < length; j++) {
          expected[j] += dot * x[3 + i * length + j];
        }
      }
      assertThat(Arrays.copyOfRange(sums, c * stride, c * stride + length))
          .containsExactly(expected, within(1e-11));
    }
  }

  @Test
  void choleskyInvertsAcrossItsPanels() {
    for (int size : new int[] {1, 7, 32, 33, 101}) {
      double[][] root = new double[size][];
      Arrays.setAll(root, i -> random.doubles(2L * size, -1, 1).toArray());
      double[][] matrix = new double[size][size];
      double[] x = random.doubles(size).toArray();
      double[] product = new double[size];
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < size; b++) {
          matrix[a][b] = Vec.dot(root[a], root[b]);
          product[a] += matrix[a][b] * x[b];
        }
      }
      assertThat(Cholesky.damped(matrix).solve(product)).containsExactly(x, within(1e-10));
    }
    assertThat(Cholesky.of(new double[][] {{1, 2}, {2, 4}}, 1e-12)).isEmpty();
  }

  /** Projecting (0.9, 0.5, -0.4) on the simplex takes 0.2 from each positive entry. */
  @Test
  void theSimplexQpProjects() {
    double[][] identity = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double[] weights =
        SimplexQp.minimise(identity, new double[] {0, 0, 1}, new double[] {-0.9, -0.5, 1.4});
    assertThat(weights).containsExactly(new double[] {0.7, 0.3, 0}, within(1e-8));
  }
}
