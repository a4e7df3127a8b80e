package io.apbm.ml.internal.input;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Hands a session's SQL settings to the tasks that this thread starts, until it is closed. Spark
 * does so only within a query, and a scan through an RDD is none: its tasks would parse dates, for
 * one, by the defaults.
 */
public final class SqlSettings implements AutoCloseable {
  private final SparkContext context;
  private final Map<String, @Nullable String> before = new HashMap<>();

  public SqlSettings(SparkSession session) {
    context = session.sparkContext();
    session
        .sessionState()
        .conf()
        .settings()
        .forEach(
            (key, value) -> {
              if (key.startsWith("spark")) {
                before.put(key, context.getLocalProperty(key));
                context.setLocalProperty(key, value);
              }
            });
  }

  @Override
  public void close() {
    before.forEach(context::setLocalProperty);
  }
}
