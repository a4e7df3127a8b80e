package io.apbm.tools.internal.bench;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.CrossValidatedPath;
import io.apbm.table.internal.store.Location;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Five folds over so many values, or for 0 the automatic grid, against {@code CrossValidator}
 * around MLlib on the same folds.
 */
record FoldRace(int repeats, int values) implements Measure {
  private static final int FOLDS = 5;
  private static final String FOLD = "fold";

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> cached, Location folder) {
    Dataset<Row> rows =
        cached.selectExpr("*", "int(rand(0) * " + FOLDS + ") AS " + FOLD).localCheckpoint();
    CrossValidatedPath path =
        new CrossValidatedPath(fit.configure(new ApbmLogisticRegression())).setFoldCol(FOLD);
    if (values > 0) {
      path.setRegParams(fit.path(values));
    }
    List<CrossValidatedPath.Point> points = path.fit(rows).points();
    LogisticRegression peer = fit.configure(new LogisticRegression());
    peer.fit(rows);
    double ours = Measure.medianSeconds(repeats, () -> path.fit(rows));

    ParamMap[] grid =
        points.stream()
            .map(point -> new ParamMap().put(peer.regParam(), point.regParam()))
            .toArray(ParamMap[]::new);
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(peer)
            .setEstimatorParamMaps(grid)
            .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
            .setNumFolds(FOLDS)
            .setFoldCol(FOLD);
    long began = System.nanoTime();
    double[] losses = validator.fit(rows).avgMetrics();
    double peers = (System.nanoTime() - began) / 1e9;

    Map<String, Object> row = new LinkedHashMap<>();
    row.put("speedup", peers / ours);
    row.put("values", points.size());
    row.put("apbmSeconds", ours);
    row.put("mllibSeconds", peers);
    row.put(
        "leastLoss",
        points.stream().mapToDouble(CrossValidatedPath.Point::meanLoss).min().orElseThrow());
    row.put(
        "largestLossDifference",
        IntStream.range(0, losses.length)
            .mapToDouble(at -> Math.abs(points.get(at).meanLoss() / losses[at] - 1))
            .max()
            .orElseThrow());
    return row;
  }
}
