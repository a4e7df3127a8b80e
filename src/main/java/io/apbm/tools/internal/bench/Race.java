package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.optim.Progress;
import io.apbm.table.internal.store.Location;
import io.apbm.tools.internal.bench.Meter.Reading;
import io.apbm.tools.internal.paper.LogPlot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Our whole fit against MLlib stopped at its first iteration that is good enough, which takes
 * hindsight that no user has.
 *
 * @param maxIter the most iterations that either gets
 */
record Race(Repeats repeats, int maxIter) implements Measure {
  private static final double LONG_SECONDS = 4;

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) throws IOException {
    Judge judge = new Judge(rows);
    ApbmLogisticRegression ours = fit.configure(new ApbmLogisticRegression()).setMaxIter(maxIter);
    // These two first runs also warm the JVM up for this shape of data.
    Reading first = Meter.measure(ours, rows);
    double optimum =
        Double.isFinite(fit.optimum()) ? fit.optimum() : optimum(fit, rows, first, judge);
    Reading byDefault = Meter.measure(fit.configure(new LogisticRegression()), rows);
    LogisticRegression peer = fit.configure(new LogisticRegression()).setTol(0);
    List<Reading> peers = new ArrayList<>();
    peer.setMaxIter(iterationsNeeded(peer, rows, byDefault, optimum, peers));
    // Warming up is no part of a run this long.
    List<Reading> ourRuns =
        new ArrayList<>(first.seconds() > 15 * LONG_SECONDS ? List.of(first) : List.of());
    for (int repeat = 0; repeat < repeats.count(); repeat++) {
      repeatOnce(ours, rows, ourRuns, 4 * LONG_SECONDS);
      repeatOnce(peer, rows, peers, LONG_SECONDS);
    }
    plot(folder, fit, ourRuns.get(0), peers.get(0), optimum);

    Map<String, Object> row = new LinkedHashMap<>();
    row.put(
        "speedup", Meter.median(peers, Reading::seconds) / Meter.median(ourRuns, Reading::seconds));
    put(row, "apbm", ourRuns, judge, optimum);
    FitReport report = FitReport.of(ourRuns.get(0).model());
    row.put(
        "apbmJobsToTarget",
        ourRuns.get(0).jobs()
            - report.history().stream()
                .filter(pass -> pass.value() <= optimum * (1 + TARGET))
                .count()
            + 1);
    row.put("proven", report.proven());
    row.put("optimum", Double.toString(optimum));
    put(row, "mllib", peers, judge, optimum);
    row.put("defaultSeconds", byDefault.seconds());
    row.put("defaultJobs", byDefault.jobs());
    row.put("defaultGap", judge.objective(byDefault.model()) / optimum - 1);
    row.put("metric", report.metric());
    return row;
  }

  private static double optimum(Case fit, Dataset<Row> rows, Reading from, Judge judge) {
    ApbmLogisticRegression tight = fit.configure(new ApbmLogisticRegression()).setMaxIter(5000);
    LogisticRegressionModel model =
        tight.setTol(TARGET / 100).setInitialModel(from.model()).fit(rows);
    if (!FitReport.of(model).converged()) {
      throw new IllegalArgumentException(
          "There is no optimum to race to. " + String.join(" ", FitReport.of(model).warnings()));
    }
    return judge.objective(model);
  }

  /** Runs MLlib longer until it gets there. A run that never does is kept as its measurement. */
  private int iterationsNeeded(
      LogisticRegression peer,
      Dataset<Row> rows,
      Reading first,
      double optimum,
      List<Reading> kept) {
    double[] gaps = first.gaps(optimum);
    while (true) {
      for (int iteration = 0; iteration < gaps.length; iteration++) {
        if (gaps[iteration] <= TARGET) {
          return Math.min(maxIter, iteration);
        }
      }
      int done = gaps.length - 1;
      if (done == maxIter) {
        kept.add(first);
        return maxIter;
      }
      // At the rate of the second half so far, and half as much again.
      double rate = Math.log(gaps[done / 2] / gaps[done]) / (done - done / 2);
      double guess = done + 1.5 * Math.log(gaps[done] / TARGET) / rate + 10;
      int limit = guess < maxIter * 0.7 ? (int) guess : maxIter;
      Reading longer = Meter.measure(peer.setMaxIter(limit), rows);
      gaps = longer.gaps(optimum);
      if (gaps[gaps.length - 1] > TARGET && (limit == maxIter || gaps.length <= limit)) {
        kept.add(longer);
        return limit;
      }
    }
  }

  private void repeatOnce(
      LogisticRegression estimator, Dataset<Row> rows, List<Reading> runs, double longSeconds) {
    if (repeats.isDueAfter(runs.stream().mapToDouble(Reading::seconds), longSeconds)) {
      runs.add(Meter.measure(estimator, rows));
    }
  }

  private static void put(
      Map<String, Object> row, String who, List<Reading> runs, Judge judge, double optimum) {
    Meter.putCosts(row, who, runs);
    row.put(who + "Gap", judge.objective(runs.get(0).model()) / optimum - 1);
  }

  private static void plot(Location folder, Case fit, Reading ours, Reading peer, double optimum)
      throws IOException {
    List<Progress> passes = FitReport.of(ours.model()).history();
    double read = ours.setUp() - passes.get(0).seconds();
    double[] gaps = peer.gaps(optimum);
    // MLlib does not tell when an iteration ended, so they are spread evenly after its set-up.
    double each = (peer.seconds() - peer.setUp()) / Math.max(1, gaps.length - 1);
    LogPlot.write(
        folder.child(fit.name().replaceAll("[^\\w.=-]+", "_") + ".png"),
        fit.name(),
        "seconds",
        false,
        "relative gap",
        plot -> {
          plot.line(
              "spark-apbm",
              passes.stream().mapToDouble(pass -> read + pass.seconds()).toArray(),
              passes.stream()
                  .mapToDouble(pass -> Math.max(TARGET / 1000, pass.value() / optimum - 1))
                  .toArray());
          plot.line(
              "MLlib",
              IntStream.range(0, gaps.length).mapToDouble(i -> peer.setUp() + i * each).toArray(),
              gaps);
        });
  }
}
