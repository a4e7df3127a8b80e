package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.internal.fit.Fit;
import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Planner;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.table.internal.store.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The seconds of the plan that a fit chooses, over those of the fastest forced plan that proves as
 * much. A forced plan is dropped if its first run is slower than the chosen one. The others then
 * take turns with that.
 */
record Regret(int repeats, int maxIter) implements Measure {
  /** Added to both sides, so that the noise of very short fits does not count. */
  private static final double FLOOR_SECONDS = 0.3;

  private static final double NEVER = Double.POSITIVE_INFINITY;

  private record Timed(double seconds, Outcome outcome) {}

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    ApbmLogisticRegression params = fit.configure(new ApbmLogisticRegression());
    List<Plan> plans = new ArrayList<>();
    Function<Planner, Ladder> listing =
        planner -> {
          plans.addAll(planner.everyPlan());
          return planner.ladder();
        };
    // This first run also warms the JVM up for this shape of data.
    Outcome outcome = timed(params, rows, listing, NEVER).orElseThrow().outcome();
    double limit = timed(params, rows, Planner::ladder, NEVER).orElseThrow().seconds();
    List<Plan> rivals =
        plans.stream()
            .filter(
                plan ->
                    timed(params, rows, planner -> Ladder.of(plan), limit)
                        .filter(run -> run.outcome().proven() || !outcome.proven())
                        .isPresent())
            .toList();
    double[][] seconds = new double[1 + rivals.size()][repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (int at = 0; at < seconds.length; at++) {
        Plan rival = at == 0 ? null : rivals.get(at - 1);
        seconds[at][repeat] =
            timed(
                    params,
                    rows,
                    planner -> rival == null ? planner.ladder() : Ladder.of(rival),
                    NEVER)
                .orElseThrow()
                .seconds();
      }
    }
    double[] medians = Arrays.stream(seconds).mapToDouble(Measure::median).toArray();
    double chosen = medians[0];
    double best = Arrays.stream(medians).min().orElseThrow();
    String forced =
        plans.stream()
            .map(
                plan ->
                    plan.kind()
                        + (rivals.contains(plan)
                            ? "=" + Measure.cell(medians[1 + rivals.indexOf(plan)])
                            : ""))
            .collect(Collectors.joining(" "));
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("regret", (chosen + FLOOR_SECONDS) / (best + FLOOR_SECONDS));
    row.put("apbmSeconds", chosen);
    row.put("apbmPasses", outcome.result().history().size());
    row.put("proven", outcome.proven());
    row.put("forced", forced);
    row.put("plans", String.join("; ", outcome.course().plans()));
    row.put("shape", RandomProblem.named(fit.data()).map(RandomProblem::describe).orElse(""));
    return row;
  }

  /** Empty if the fit passed the limit. */
  private Optional<Timed> timed(
      ApbmLogisticRegression params,
      Dataset<Row> rows,
      Function<Planner, Ladder> planning,
      double limit) {
    long began = System.nanoTime();
    DoubleSupplier seconds = () -> (System.nanoTime() - began) / 1e9;
    try (TrainingInput input = TrainingInput.of(rows, ReadOptions.of(params))) {
      Outcome outcome =
          new Fit(
                  input,
                  input.rows(Subset.ALL),
                  Objective.of(params),
                  Search.of(maxIter, TARGET, planning))
              .run(
                  null,
                  pass -> {
                    if (seconds.getAsDouble() > limit) {
                      throw new CancellationException();
                    }
                  });
      return Optional.of(new Timed(seconds.getAsDouble(), outcome));
    } catch (CancellationException stopped) {
      return Optional.empty();
    }
  }
}
