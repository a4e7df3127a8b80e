package io.apbm.ml.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Plans;
import io.apbm.Sample;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.plan.internal.Ladder;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** A warm start on a working set, with and without the slopes at which the last fit ended. */
class StrongRuleTest {
  private static Outcome fit(
      TrainingInput input, LogisticOracle.Data rows, double regParam, Coefficients initial) {
    Objective lasso =
        Objective.of(new ApbmLogisticRegression().setRegParam(regParam).setElasticNetParam(1));
    Search onSet = Search.of(100, 1e-6, planner -> Ladder.of(Plans.onWorkingSet(planner)));
    return new Fit(input, rows, lasso, onSet).run(initial, pass -> {});
  }

  @Test
  void theFirstStepTakesInTheColumnsThatJoin() {
    Dataset<Row> frame = Sample.random(2, 2000, 1500, 2, 0.01).frame(2, true).localCheckpoint();
    try (TrainingInput input =
        TrainingInput.of(frame, ReadOptions.of(new ApbmLogisticRegression()))) {
      LogisticOracle.Data rows = input.rows(Subset.ALL);
      Coefficients before = fit(input, rows, 0.02, null).coefficients();
      Outcome informed = fit(input, rows, 0.018, before);
      Outcome blind =
          fit(
              input,
              new LogisticOracle.Data(rows.tiles(), rows.subset(), rows.statistics()),
              0.018,
              before);

      double optimum = blind.result().value();
      assertThat(informed.proven()).isTrue();
      assertThat(informed.result().value()).isCloseTo(optimum, within(1e-6 * optimum));
      assertThat(informed.result().history().get(1).value() - optimum)
          .isLessThan((blind.result().history().get(1).value() - optimum) / 3);
    }
  }
}
