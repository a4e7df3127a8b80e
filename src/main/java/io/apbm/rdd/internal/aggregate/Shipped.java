package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * A record that the driver sends to tasks. A small one is part of the broadcast that Spark makes of
 * the task anyway, and a large one gets its own, which closing destroys.
 */
public record Shipped<R extends Record>(
    Class<R> type, Object @Nullable [] small, @Nullable Broadcast<Object[]> large)
    implements Serializable, AutoCloseable {
  /** Each task unpacks its own copy, and Spark warns of tasks above 1,000 KiB. */
  private static final long SMALL_BYTES = 768 << 10;

  /**
   * A record that many jobs read is sent with each of them, so its limit is smaller by this factor.
   */
  private static final long TYPICAL_JOBS = 64;

  public static <R extends Record> Shipped<R> forOneJob(
      SparkContext context, Class<R> type, R value) {
    // As bytes, since Java's serialiser is slow on arrays of numbers.
    return of(context, type, Codec.forTransit(Codec.pack(value)), SMALL_BYTES);
  }

  public static <R extends Record> Shipped<R> forManyJobs(
      SparkContext context, Class<R> type, R value) {
    // A broadcast is deserialised once for each executor, and its tasks share the arrays.
    return of(context, type, Codec.pack(value), SMALL_BYTES / TYPICAL_JOBS);
  }

  private static <R extends Record> Shipped<R> of(
      SparkContext context, Class<R> type, Object[] packed, long smallBytes) {
    return Codec.bytesOf(packed) <= smallBytes
        ? new Shipped<>(type, Codec.forTransit(packed), null)
        : new Shipped<>(type, null, JavaSparkContext.fromSparkContext(context).broadcast(packed));
  }

  public R value() {
    return Codec.unpack(type, large == null ? Objects.requireNonNull(small) : large.value());
  }

  @Override
  public void close() {
    if (large != null) {
      large.destroy();
    }
  }
}
