package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * A value that tasks read. A small one rides in the broadcast that Spark makes of the task anyway,
 * and a large one gets its own, which closing destroys.
 */
public record Shipped<T>(@Nullable T small, @Nullable Broadcast<T> large)
    implements Serializable, AutoCloseable {
  /** Each task unpacks its own copy, and Spark warns of tasks above 1,000 KiB. */
  private static final long SMALL_BYTES = 768 << 10;

  public static <T> Shipped<T> of(SparkContext context, T value, long bytes) {
    return bytes <= SMALL_BYTES
        ? new Shipped<>(value, null)
        : new Shipped<>(null, JavaSparkContext.fromSparkContext(context).broadcast(value));
  }

  /** Arrays for one job. */
  public static Shipped<Object[]> once(SparkContext context, Object[] arrays) {
    long bytes = Payload.bytesOf(arrays);
    // A broadcast is unpacked once for each executor, and its tasks share the arrays.
    return of(context, bytes <= SMALL_BYTES ? Payload.encode(arrays) : arrays, bytes);
  }

  /** Arrays for many jobs, which would each carry them again unless they are tiny. */
  public static Shipped<Object[]> forMany(SparkContext context, Object[] arrays) {
    return of(context, arrays, 64 * Payload.bytesOf(arrays));
  }

  /** What was given to {@link #once}. */
  public static Object[] arraysOf(Shipped<Object[]> shipped) {
    return shipped.large == null ? Payload.decode(shipped.value()) : shipped.value();
  }

  public T value() {
    return large == null ? Objects.requireNonNull(small) : large.value();
  }

  @Override
  public void close() {
    if (large != null) {
      large.destroy();
    }
  }
}
