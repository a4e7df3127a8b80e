package io.apbm.tools.internal.bench;

import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.train.TrainingData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Caches the rows that both contenders fit, in so many partitions. */
record BenchRows(Session spark, int partitions) {

  /** Enough for the JVM to compile Spark's scheduler and both contenders. */
  private static final double WARM_UP_SCALE = 0.01;

  private static final int WARM_UP_FITS = 4;

  void warmUp(boolean mllibFirst) {
    Dataset<Row> rows = ofWorkload("dense", WARM_UP_SCALE, null);
    List<LogisticRegression> order =
        new ArrayList<>(
            List.of(new ApbmLogisticRegression(), new LogisticRegression().setMaxIter(25)));
    if (mllibFirst) {
      Collections.reverse(order);
    }
    for (LogisticRegression contender : order) {
      for (int fit = 0; fit < WARM_UP_FITS; fit++) {
        contender.setFamily(fit % 2 == 0 ? "multinomial" : "binomial").fit(rows);
      }
    }
    rows.unpersist(true);
  }

  /** The folder has the workload's files, or is null for Debian's. */
  Dataset<Row> ofWorkload(String name, double scale, @Nullable String folder) {
    return cached(Workloads.rows(spark.sql(), name, scale, partitions, folder));
  }

  Dataset<Row> ofInput(InputOptions input, TableOptions options) throws IOException {
    try (TrainingData file =
        TrainingData.read(
            spark, new Source(spark, input), options, Holdout.NONE, Kind.installed())) {
      // The checkpoint cuts off the reader's lineage, which every task of both would carry.
      return cached(
          file.training().select("label", "features").repartition(partitions).localCheckpoint());
    }
  }

  private static Dataset<Row> cached(Dataset<Row> rows) {
    rows.cache().count();
    return rows;
  }
}
