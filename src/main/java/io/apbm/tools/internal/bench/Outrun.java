package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.table.internal.store.Location;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Whether our fit is the faster, without waiting for MLlib's to end: MLlib gets more iterations
 * until it reaches the target, or has taken {@code patience} times as long.
 */
record Outrun(int repeats, int maxIter, double patience) implements Measure {

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    ApbmLogisticRegression ours = fit.configure(new ApbmLogisticRegression()).setMaxIter(maxIter);
    List<Meter.Reading> runs =
        Stream.generate(() -> Meter.measure(ours, rows)).limit(repeats).toList();
    double seconds = Meter.median(runs, Meter.Reading::seconds);
    FitReport report = FitReport.of(runs.get(0).model());
    // Our own objective is no lower than the optimum, so it errs on MLlib's side.
    double optimum = Double.isFinite(fit.optimum()) ? fit.optimum() : report.objective();
    LogisticRegression peer = fit.configure(new LogisticRegression()).setTol(0).setMaxIter(1);
    while (true) {
      Meter.Reading reading = Meter.measure(peer, rows);
      double[] gaps = reading.gaps(optimum);
      int needed = Indices.where(gaps.length, iteration -> gaps[iteration] > TARGET).length;
      if (needed < gaps.length - 1) {
        peer.setMaxIter(needed);
      } else if (needed == gaps.length - 1
          || reading.seconds() >= patience * seconds
          || gaps.length <= peer.getMaxIter()
          || peer.getMaxIter() >= maxIter) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("speedup", reading.seconds() / seconds);
        row.put("apbmSeconds", seconds);
        row.put("apbmGap", report.objective() / optimum - 1);
        row.put("proven", report.proven());
        row.put("mllibSeconds", reading.seconds());
        row.put("mllibGap", gaps[gaps.length - 1]);
        return row;
      } else {
        double each = (reading.seconds() - reading.setUp()) / peer.getMaxIter();
        double enough = 1.2 * (patience * seconds - reading.setUp()) / each;
        peer.setMaxIter((int) Math.min(maxIter, Math.max(2 * peer.getMaxIter(), enough)));
      }
    }
  }
}
