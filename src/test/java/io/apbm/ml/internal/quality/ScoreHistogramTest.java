package io.apbm.ml.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoreHistogramTest {

  @ParameterizedTest
  @CsvSource({"4096, 1e-12", "256, 1e-3"})
  void aucIsTheWeightedShareOfPairsInOrder(int capacity, double tolerance) {
    Random random = new Random(3);
    int rows = 2000;
    double[] chance = random.ints(rows, 1, 1000).mapToDouble(step -> step / 1000.0).toArray();
    double[] weight = random.doubles(rows).toArray();
    boolean[] positive = new boolean[rows];
    ScoreHistogram first = new ScoreHistogram(capacity);
    ScoreHistogram second = new ScoreHistogram(capacity);
    for (int row = 0; row < rows; row++) {
      positive[row] = random.nextDouble() < chance[row];
      (row < 100 ? first : second)
          .add(Math.log(chance[row] / (1 - chance[row])), positive[row], weight[row]);
    }
    first.merge(second);

    double inOrder = 0;
    double pairs = 0;
    for (int high = 0; high < rows; high++) {
      for (int low = 0; low < rows; low++) {
        if (positive[high] && !positive[low]) {
          pairs += weight[high] * weight[low];
          inOrder += weight[high] * weight[low] * (1 + Math.signum(chance[high] - chance[low])) / 2;
        }
      }
    }
    assertThat(first.ranking().auc()).isCloseTo(inOrder / pairs, within(tolerance));
    assertThat(first.ranking().roc())
        .startsWith(new Evaluation.Point(0, 0))
        .endsWith(new Evaluation.Point(1, 1));
    assertThat(first.ranking().calibration())
        .hasSize(10)
        .allSatisfy(group -> assertThat(group.y()).isCloseTo(group.x(), within(0.12)));
  }

  @Test
  void oneClassHasNoCurve() {
    ScoreHistogram histogram = new ScoreHistogram(8);
    histogram.add(-1, true, 1);
    assertThat(histogram.ranking().auc()).isNaN();
    assertThat(histogram.ranking().roc()).isEmpty();
  }
}
