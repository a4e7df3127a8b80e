package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import scala.runtime.AbstractFunction2;

/**
 * A task that sends its partial sum to the driver, or only the sum's size if that is over its
 * share. It is a class and not a lambda, whose bytecode Spark would inspect anew for every job.
 */
final class FinalTask<T>
    extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, Object[]>
    implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String WITHHELD = "withheld";

  private final Aggregation<T> aggregation;
  private final long mostBytes;

  FinalTask(Aggregation<T> aggregation, long mostBytes) {
    this.aggregation = aggregation;
    this.mostBytes = mostBytes;
  }

  @Override
  public Object[] apply(TaskContext task, scala.collection.Iterator<T> items) {
    Object[] partial =
        aggregation.summarise(
            task.partitionId(),
            new Iterator<>() {
              @Override
              public boolean hasNext() {
                return items.hasNext();
              }

              @Override
              public T next() {
                return items.next();
              }
            });
    long bytes = bytesOf(partial);
    return bytes <= mostBytes
        ? Payload.encode(partial)
        : new Object[] {WITHHELD, new long[] {bytes}};
  }

  static boolean isWithheld(Object[] result) {
    return WITHHELD.equals(result[0]);
  }

  /** The size of a partial sum's numbers, whether it was sent or withheld. */
  static long bytesOf(Object[] result) {
    if (isWithheld(result)) {
      return ((long[]) result[1])[0];
    }
    return Payload.bytesOf(result);
  }
}
