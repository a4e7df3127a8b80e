package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.table.internal.store.Location;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Our fit without a race, to compare two builds, two partitionings or the orders of warming up. */
record Solo(int repeats, int maxIter) implements Measure {
  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    ApbmLogisticRegression ours = fit.configure(new ApbmLogisticRegression()).setMaxIter(maxIter);
    FitReport report = FitReport.of(ours.fit(rows));
    Map<String, Object> row = new LinkedHashMap<>();
    Meter.putCosts(
        row, "apbm", Stream.generate(() -> Meter.measure(ours, rows)).limit(repeats).toList());
    row.put("apbmPasses", report.passes());
    row.put("proven", report.proven());
    row.put(
        "readSeconds", Measure.medianSeconds(repeats, () -> rows.queryExecution().toRdd().count()));
    return row;
  }
}
