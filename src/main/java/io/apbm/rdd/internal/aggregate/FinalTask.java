package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import scala.runtime.AbstractFunction2;

/**
 * A task that sends its partial sum to the driver, or only the sum's size if that is more than the
 * driver allows one task. It is a class and not a lambda, whose bytecode Spark would inspect anew
 * for every job.
 */
final class FinalTask<T>
    extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, Object[]>
    implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * What the driver gets.
   *
   * @param bytes the size of the partial sum's numbers
   * @param partial packed; empty if it was withheld
   */
  record Delivery(long bytes, Object[] partial) {
    boolean isWithheld() {
      return partial.length == 0;
    }
  }

  private final Aggregation<T, ?> aggregation;
  private final long mostBytes;

  FinalTask(Aggregation<T, ?> aggregation, long mostBytes) {
    this.aggregation = aggregation;
    this.mostBytes = mostBytes;
  }

  @Override
  public Object[] apply(TaskContext task, scala.collection.Iterator<T> items) {
    Record partial =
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
    Object[] packed = Codec.pack(partial);
    long bytes = Codec.bytesOf(packed);
    return Codec.pack(
        new Delivery(bytes, bytes <= mostBytes ? Codec.forTransit(packed) : new Object[0]));
  }
}
