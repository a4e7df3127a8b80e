package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.fit.Fit;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.fit.Search.Ablation;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.Method;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Planner;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.table.internal.store.Location;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The passes to the target gap with each part of the default method left out in turn. */
record Ablations(int mostPasses) implements Measure {
  private record Variant(
      String name,
      Method method,
      OptionalInt bundleSize,
      Ablation ablation,
      Function<Planner, Ladder> planning) {
    Variant(String name, Method method, OptionalInt bundleSize, Ablation ablation) {
      this(name, method, bundleSize, ablation, Planner::ladder);
    }
  }

  private static final List<Variant> VARIANTS =
      List.of(
          new Variant("default", Method.AUTO, OptionalInt.empty(), Ablation.NONE),
          new Variant("noMomentum", Method.AUTO, OptionalInt.empty(), Ablation.NO_MOMENTUM),
          new Variant("twoCuts", Method.AUTO, OptionalInt.of(2), Ablation.NONE),
          new Variant(
              "noHessian",
              Method.AUTO,
              OptionalInt.empty(),
              Ablation.NONE,
              planner ->
                  Ladder.of(
                      planner
                          .ladder()
                          .plainest()
                          .plan()
                          .from(Plan.Source.SECANTS, "it was asked for"))),
          new Variant("noMetric", Method.AUTO, OptionalInt.empty(), Ablation.NO_METRIC),
          new Variant("asPrinted", Method.APBM, OptionalInt.empty(), Ablation.NONE));

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    ApbmLogisticRegression params = fit.configure(new ApbmLogisticRegression()).setMaxIter(5000);
    double optimum =
        Double.isFinite(fit.optimum())
            ? fit.optimum()
            : FitReport.of(params.setTol(TARGET / 100).fit(rows)).objective();
    Map<String, Object> row = new LinkedHashMap<>();
    try (TrainingInput input = TrainingInput.of(rows, ReadOptions.of(params))) {
      LogisticOracle.Data data = input.rows(Subset.ALL);
      for (Variant variant : VARIANTS) {
        OptionalDouble unset = OptionalDouble.empty();
        Search search =
            new Search(
                variant.method(),
                unset,
                unset,
                variant.bundleSize(),
                mostPasses,
                0,
                false,
                0,
                "",
                variant.ablation(),
                variant.planning());
        row.put(
            variant.name(),
            passes(new Fit(input, data, Objective.of(params), search), optimum * (1 + TARGET)));
      }
    }
    return row;
  }

  private String passes(Fit fit, double goodEnough) {
    List<PassRecord> seen = new ArrayList<>();
    try {
      fit.run(
          null,
          pass -> {
            seen.add(pass);
            if (pass.value() <= goodEnough || pass.pass() >= mostPasses) {
              throw new CancellationException();
            }
          });
      return ">" + seen.size();
    } catch (CancellationException stopped) {
      return (seen.get(seen.size() - 1).value() <= goodEnough ? "" : ">") + seen.size();
    }
  }
}
