package io.apbm.tools.internal.bench;

import io.apbm.table.internal.store.Location;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;

/** Saves each data set as LIBSVM text, so that solvers outside Spark can be timed on it. */
record SavedRows() implements Measure {
  @Override
  public Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) {
    rows.coalesce(1)
        .write()
        .mode(SaveMode.Ignore)
        .format("libsvm")
        .save(folder.child(fit.data()).uri());
    return Map.of("rows", rows.count());
  }
}
