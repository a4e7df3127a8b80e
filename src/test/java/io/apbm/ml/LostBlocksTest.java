package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.CacheLoss;
import io.apbm.Sample;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Paths and folds on rows that come in a new order each time that their blocks are lost. */
class LostBlocksTest {
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setTol(1e-12);
  private final List<Row> rows = Sample.random(1, 300, 2, 2, 0.5).frame().collectAsList();

  private double[] losses(boolean folds, Dataset<Row> data) {
    return folds
        ? new CrossValidatedPath(estimator)
            .setRegParams(0.1, 1).setFolds(2).fit(data).points().stream()
                .mapToDouble(CrossValidatedPath.Point::meanLoss)
                .toArray()
        : new RegularizationPath(estimator)
            .setRegParams(0.1, 1).fit(data).points().stream()
                .mapToDouble(RegularizationPath.Point::heldOutLoss)
                .toArray();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLossesStayTheSame(boolean folds) {
    double[] undisturbed = losses(folds, CacheLoss.shuffling(rows, Sample.SCHEMA, 3));
    try (CacheLoss unused = new CacheLoss()) {
      assertThat(losses(folds, CacheLoss.shuffling(rows, Sample.SCHEMA, 3)))
          .containsExactly(undisturbed, within(1e-7));
    }
    assertThat(CacheLoss.READS.get()).isGreaterThan(6);
  }

  @Test
  void theSameRowsInOtherFoldsAreRefused() {
    try (CacheLoss unused = new CacheLoss()) {
      assertThatThrownBy(() -> losses(true, CacheLoss.rotating(rows, Sample.SCHEMA, 2)))
          .hasMessageContaining("input changed");
    }
  }
}
