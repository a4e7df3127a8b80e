package io.apbm;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.TaskSchedulerImpl;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Drops the blocks of every cached RDD after each job, until it is closed. */
public final class CacheLoss extends SparkListener implements AutoCloseable {
  /** How often a partition of a {@link #shuffling} dataset has been computed. */
  public static final AtomicInteger READS = new AtomicInteger();

  private final SparkContext context = LocalSpark.session().sparkContext();

  /** Other tests' checkpoints could not be computed again. */
  private final int firstRdd = context.newRddId();

  private volatile boolean closed;

  public CacheLoss() {
    context.addSparkListener(this);
  }

  /** Each partition has the same rows at each read, in a new order. */
  public static Dataset<Row> shuffling(List<Row> rows, StructType schema, int partitions) {
    return of(rows, schema, partitions, false);
  }

  /** Each partition also takes other rows at each read, though all together stay the same. */
  public static Dataset<Row> rotating(List<Row> rows, StructType schema, int partitions) {
    return of(rows, schema, partitions, true);
  }

  private static Dataset<Row> of(
      List<Row> rows, StructType schema, int partitions, boolean rotates) {
    READS.set(0);
    List<Row> all = new ArrayList<>(rows);
    SparkSession spark = LocalSpark.session();
    JavaRDD<Row> read =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .flatMap(
                partition -> {
                  int count = READS.getAndIncrement();
                  int shift = rotates ? count / partitions : 0;
                  List<Row> own =
                      IntStream.range(0, all.size())
                          .filter(row -> (row + shift) % partitions == partition)
                          .mapToObj(all::get)
                          .collect(Collectors.toCollection(ArrayList::new));
                  Collections.shuffle(own, new Random(count));
                  return own.iterator();
                });
    return spark.createDataFrame(read, schema);
  }

  @Override
  public void onJobEnd(SparkListenerJobEnd end) {
    // Events come late, so this may have been closed meanwhile.
    whenIdle(
        () -> {
          if (!closed) {
            dropBlocks();
          }
        });
  }

  /** Spark may fail a task whose block goes while it runs. No task starts under this lock. */
  public static void whenIdle(Runnable loss) {
    TaskSchedulerImpl scheduler =
        (TaskSchedulerImpl) LocalSpark.session().sparkContext().taskScheduler();
    while (true) {
      synchronized (scheduler) {
        if (!scheduler.isExecutorBusy("driver")) {
          loss.run();
          return;
        }
      }
      LockSupport.parkNanos(100_000);
    }
  }

  private void dropBlocks() {
    for (int rdd : JavaSparkContext.fromSparkContext(context).getPersistentRDDs().keySet()) {
      if (rdd > firstRdd) {
        context.env().blockManager().master().removeRdd(rdd, true);
      }
    }
  }

  @Override
  public void close() {
    synchronized (context.taskScheduler()) {
      closed = true;
    }
    context.removeSparkListener(this);
  }
}
