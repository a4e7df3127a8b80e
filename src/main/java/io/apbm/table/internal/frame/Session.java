package io.apbm.table.internal.frame;

import io.apbm.ml.internal.input.SqlSettings;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Spark, which is stopped only if it was started here. Its SQL session starts on first use, since
 * that takes seconds and a fit on text needs none. Until it is closed, this thread's tasks see its
 * SQL settings.
 */
public final class Session implements AutoCloseable {
  private final SparkContext context;
  private final boolean owned;
  private @Nullable SparkSession sql;
  private @Nullable SqlSettings settings;
  private @Nullable Configuration hadoop;

  private Session(SparkContext context, @Nullable SparkSession sql) {
    this.context = context;
    this.sql = sql;
    owned = sql == null;
    settings = sql == null ? null : new SqlSettings(sql);
  }

  /** One that somebody else will stop. */
  public static Session of(SparkSession running) {
    return new Session(running.sparkContext(), running);
  }

  /** One that closing this will stop. */
  public static Session owning(SparkContext context) {
    return new Session(context, null);
  }

  public SparkContext context() {
    return context;
  }

  public SparkSession sql() {
    if (sql == null) {
      sql = SparkSession.builder().getOrCreate();
      settings = new SqlSettings(sql);
    }
    return sql;
  }

  /** With what was set on the session, as Spark's own readers and writers take it. */
  public Configuration hadoop() {
    if (hadoop == null) {
      hadoop = sql == null ? context.hadoopConfiguration() : sql.sessionState().newHadoopConf();
    }
    return hadoop;
  }

  /** A setting of Spark SQL, without starting that. */
  public String sqlSetting(String key, String byDefault) {
    return sql == null ? context.getConf().get(key, byDefault) : sql.conf().get(key, byDefault);
  }

  /** One that is a size. */
  public long sqlBytes(String key, String byDefault) {
    return JavaUtils.byteStringAsBytes(sqlSetting(key, byDefault));
  }

  @Override
  public void close() {
    if (settings != null) {
      settings.close();
    }
    if (owned) {
      context.stop();
    }
  }
}
