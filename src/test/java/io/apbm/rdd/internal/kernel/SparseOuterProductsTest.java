package io.apbm.rdd.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.optim.internal.linalg.SparseTriangle;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseOuterProductsTest {
  @ParameterizedTest(name = "{0} rows, {1} vectors, at most {2} entries")
  @CsvSource({
    "300, 100, 1000000",
    "50, 40000, 1000000",
    "900, 90000, 1000000",
    "900, 90000, 60000"
  })
  void anyNumberOfBatchesGivesTheLongestPrefixOfThePlainSum(int size, int vectors, int cap) {
    Random random = new Random(size);
    SparseOuterProducts products = new SparseOuterProducts(size, cap);
    double[][] plain = new double[size][size];
    for (int vector = 0; vector < vectors; vector++) {
      int[] places = random.ints(random.nextInt(9), 0, size).distinct().toArray();
      // Positive whole numbers, so that sums are exact and none cancels.
      double[] values = random.ints(places.length, 1, 9).asDoubleStream().toArray();
      double weight = random.nextInt(1, 4);
      for (int i = 0; i < places.length; i++) {
        products.put(places[i], values[i]);
        for (int j = 0; j < places.length; j++) {
          plain[places[i]][places[j]] += places[j] < places[i] ? weight * values[i] * values[j] : 0;
        }
      }
      products.end(weight);
    }

    SparseTriangle sum = products.triangle();
    for (int row = 0; row < sum.rows(); row++) {
      double[] found = new double[size];
      sum.addRow(row, 1, found, 0);
      assertThat(found).isEqualTo(plain[row]);
    }
    assertThat(sum.entries()).isLessThanOrEqualTo(cap);
    if (sum.rows() < size) {
      long next = Arrays.stream(plain[sum.rows()]).filter(entry -> entry != 0).count();
      assertThat(sum.entries() + next).isGreaterThan(cap);
    }
  }
}
