package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.RegularizationPath;
import io.apbm.table.internal.store.Location;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A path on all rows, with values as in {@link FoldRace}, against one default MLlib fit for each
 * value.
 */
record PathRace(int repeats, int values) implements Measure {
  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    RegularizationPath path =
        new RegularizationPath(fit.configure(new ApbmLogisticRegression())).setHoldout(0);
    if (values > 0) {
      path.setRegParams(fit.path(values));
    }
    List<RegularizationPath.Point> points = path.fit(rows).points();
    LogisticRegression peer = fit.configure(new LogisticRegression());
    peer.fit(rows);
    double ours = Measure.medianSeconds(repeats, () -> path.fit(rows));
    double worstExcess = Double.NEGATIVE_INFINITY;
    long began = System.nanoTime();
    for (RegularizationPath.Point point : points) {
      double[] history = peer.setRegParam(point.regParam()).fit(rows).summary().objectiveHistory();
      worstExcess =
          Math.max(worstExcess, point.report().objective() / history[history.length - 1] - 1);
    }
    double peers = (System.nanoTime() - began) / 1e9;
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("speedup", peers / ours);
    row.put("values", points.size());
    row.put("apbmSeconds", ours);
    row.put("apbmPasses", points.stream().mapToInt(point -> point.report().passes()).sum());
    row.put("mllibSeconds", peers);
    row.put("worstExcessOverMllib", worstExcess);
    return row;
  }
}
