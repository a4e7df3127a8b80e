package io.apbm.tools.internal.bench;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.message.UsageException;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Numbering;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.table.internal.store.Location;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One value-and-gradient pass, against a plain loop over the same rows on as many threads. */
record PassCost(int repeats) implements Measure {
  private static final int WARM_UPS = 10;

  /** In local mode the tasks can hand over their blocks themselves. */
  private static final List<List<Block>> PARTITIONS = new CopyOnWriteArrayList<>();

  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    if (!rows.sparkSession().sparkContext().isLocal()) {
      throw new UsageException("--measure pass needs local mode.");
    }
    LogisticRegression params = fit.configure(new LogisticRegression());
    try (TrainingInput input = TrainingInput.of(rows, ReadOptions.of(params))) {
      LogisticOracle.Data data = input.rows(Subset.ALL);
      Classes classes = Classes.of(data.statistics(), 0, Objective.of(params), "label");
      Design design = new Coordinates(data.statistics(), classes, Objective.of(params)).design();
      input
          .tiles()
          .blocks()
          .foreachPartition(
              packed -> {
                List<Block> blocks = new ArrayList<>();
                Numbering numbering = new Numbering();
                packed.forEachRemaining(
                    parts -> blocks.add(PlainLoop.prepared(Block.unpack(parts), numbering)));
                PARTITIONS.add(blocks);
              });
      try (LogisticOracle oracle = new LogisticOracle(data, design)) {
        return compare(oracle, design, data.statistics().features());
      }
    } finally {
      PARTITIONS.clear();
    }
  }

  private Map<String, Object> compare(LogisticOracle oracle, Design design, int features) {
    double[] point = new SplittableRandom(0).doubles(design.dimension(), -0.01, 0.01).toArray();
    double[] coefficients = new SplittableRandom(0).doubles(features, -0.001, 0.001).toArray();
    double pass =
        seconds(() -> oracle.evaluate(List.of(point), CurvatureRequest.NONE).cuts().get(0).value());
    double plain =
        design.coefficientRows() > 1
            ? Double.NaN
            : seconds(
                () ->
                    PARTITIONS.parallelStream()
                        .mapToDouble(p -> PlainLoop.lossAndGradient(p, coefficients))
                        .sum());
    double stream = seconds(() -> PARTITIONS.parallelStream().mapToDouble(PlainLoop::stream).sum());
    boolean dense = PARTITIONS.stream().flatMap(List::stream).allMatch(Block::isDense);
    double bytes =
        PARTITIONS.stream().flatMap(List::stream).mapToDouble(b -> 8.0 * b.values().length).sum();
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("passSeconds", pass);
    row.put("plainLoopSeconds", plain);
    row.put("passOverPlainLoop", pass / plain);
    row.put("bandwidthGBs", dense ? bytes / stream / 1e9 : Double.NaN);
    row.put("shareOfBandwidth", dense ? stream / pass : Double.NaN);
    return row;
  }

  private double seconds(DoubleSupplier work) {
    double[] times = new double[5 * repeats];
    for (int run = -WARM_UPS; run < times.length; run++) {
      long began = System.nanoTime();
      // Using the result keeps the compiler from dropping the work.
      double unusable = Double.isNaN(work.getAsDouble()) ? Double.NaN : 0;
      times[Math.max(0, run)] = (System.nanoTime() - began) / 1e9 + unusable;
    }
    return Measure.median(times);
  }
}
