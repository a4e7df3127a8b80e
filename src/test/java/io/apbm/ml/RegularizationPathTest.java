package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("journey")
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

  @Test
  void rowsAreHeldOutByTheirContentAndNotTheirOrder() {
    List<Row> rows = new ArrayList<>(sample.frame().collectAsList());
    rows.addAll(List.copyOf(rows.subList(0, 50)));
    lasso.setRegParams(0.05).setHoldout(0.3);
    double loss = lasso.fit(Sample.frame(rows, 1)).points().get(0).heldOutLoss();
    Collections.shuffle(rows, new Random(1));

    assertThat(lasso.fit(Sample.frame(rows, 1)).points().get(0).heldOutLoss())
        .isCloseTo(loss, within(1e-9));
  }

  @Test
  void copiesOfARowAreHeldOutOneByOne() {
    List<Row> four = HardInputTest.B.frame().collectAsList();
    List<Row> rows = Collections.nCopies(500, four).stream().flatMap(List::stream).toList();

    RegularizationPath.Point point =
        lasso.setRegParams(1e-6).setHoldout(0.3).fit(Sample.frame(rows, 2)).points().get(0);

    assertThat(point.report().rows()).isBetween(1330L, 1470L);
    assertThat(point.heldOutLoss()).isCloseTo(0.586871634, within(0.05));
  }
}
