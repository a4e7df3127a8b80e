package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import java.util.List;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;

class RegularizationPathTest {
  private final Sample sample = Sample.random(9, 200, 30, 2, 1);
  private final RegularizationPath lasso =
      new RegularizationPath(new ApbmLogisticRegression().setElasticNetParam(1));

  @Test
  void eachPointIsTheOptimumOfItsOwnPenalty() {
    List<RegularizationPath.Point> points =
        lasso.setRegParams(0.02, 0.1).setHoldout(0).fit(sample.frame()).points();
    assertThat(points).extracting(RegularizationPath.Point::regParam).containsExactly(0.1, 0.02);
    for (RegularizationPath.Point point : points) {
      LogisticRegression peer =
          new LogisticRegression()
              .setElasticNetParam(1)
              .setRegParam(point.regParam())
              .setTol(1e-12);
      assertThat(sample.objective(point.model()))
          .isCloseTo(sample.objective(peer.fit(sample.frame())), within(1e-7));
    }
  }

  @Test
  void theGridRunsFromNoCoefficientToOverfittingOnOneRead() {
    LongAccumulator reads = LocalSpark.session().sparkContext().longAccumulator();
    Dataset<Row> counted =
        sample
            .frame()
            .filter(
                (FilterFunction<Row>)
                    row -> {
                      reads.add(1);
                      return true;
                    });
    RegularizationPath.Result result = lasso.setSize(12).setHoldout(0.4).fit(counted);
    List<RegularizationPath.Point> points = result.points();
    assertThat(reads.value()).isEqualTo(200);
    assertThat(points.get(0).model().coefficients().numNonzeros()).isZero();
    assertThat(points.get(0).heldOutLoss()).isCloseTo(Math.log(2), within(0.1));
    assertThat(points.get(1).model().coefficients().numNonzeros()).isPositive();
    assertThat(points.get(0).report().rows()).isBetween(100L, 140L);
    assertThat(result.bestRegParam())
        .isStrictlyBetween(points.get(11).regParam(), points.get(0).regParam());
    assertThat(FitReport.of(result.bestModel()).rows()).isEqualTo(200);
    assertThat(result.bestModel().getRegParam()).isEqualTo(result.bestRegParam());
  }

  @Test
  void aShareThatHoldsOutNoRowIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lasso.setSize(2).setHoldout(1e-9).fit(sample.frame()))
        .withMessageContaining("No row was held out");
  }
}
