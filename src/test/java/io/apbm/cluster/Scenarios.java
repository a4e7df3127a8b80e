package io.apbm.cluster;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.optim.ProgressListener;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.RDDInfo;

/** A user's driver program. It prints what it saw as lines of name=value. */
public final class Scenarios {
  private static final int COLUMNS = 100;
  private static final int WIDE_COLUMNS = 1_000_000;

  private Scenarios() {}

  static ApbmLogisticRegression estimator() {
    return new ApbmLogisticRegression().setRegParam(1e-3);
  }

  /** 48 MB of rows, enough for the Hessian to be sampled. Fickle ones differ at each reading. */
  static Dataset<Row> rows(SparkSession spark, boolean fickle) {
    return generate(
        spark,
        4,
        15_000,
        number -> {
          SplittableRandom random =
              new SplittableRandom(fickle ? System.nanoTime() : number).split();
          double[] values = random.doubles(COLUMNS, -1, 1).toArray();
          double chance = 1 / (1 + Math.exp(-Arrays.stream(values).sum() / 3));
          return RowFactory.create(random.nextDouble() < chance ? 1.0 : 0.0, Vectors.dense(values));
        });
  }

  private interface RowMaker extends Serializable {
    Row make(int number);
  }

  private static Dataset<Row> generate(
      SparkSession spark, int partitions, int each, RowMaker maker) {
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .flatMap(
                part ->
                    IntStream.range(part * each, (part + 1) * each)
                        .mapToObj(maker::make)
                        .iterator()),
        new StructType().add("label", "double").add("features", SQLDataTypes.VectorType()));
  }

  public static void main(String[] args) throws TimeoutException {
    SparkSession spark = SparkSession.builder().getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    if (args[0].equals("wide")) {
      wide(spark);
    } else if (args[0].equals("parallelized")) {
      print("parallelized", estimator(), madeAtTheDriver(spark));
    } else if (args[0].equals("slots")) {
      slots(spark);
    } else {
      disturbed(spark, Path.of(args[0]));
    }
    spark.stop();
  }

  private static void disturbed(SparkSession spark, Path signals) throws TimeoutException {
    SparkContext context = spark.sparkContext();
    ProgressListener storage =
        pass -> {
          for (RDDInfo cached : context.getRDDStorageInfo()) {
            System.out.println("onDisk=" + cached.diskSize());
          }
        };
    Dataset<Row> rows = rows(spark, false);
    print("spilled", estimator().addListener(storage), rows);
    cancelled(context, rows);
    Whereabouts whereabouts = watch(context);
    print(
        "survived",
        estimator()
            .addListener(waitForKill(signals.resolve("first")))
            .addListener(waitForTwoExecutors(context)),
        rows);
    context.listenerBus().waitUntilEmpty();
    whereabouts.print();
    try {
      print(
          "changed",
          estimator().addListener(waitForKill(signals.resolve("second"))),
          rows(spark, true));
    } catch (IllegalStateException noticed) {
      System.out.println("changed=" + noticed.getMessage());
    }
  }

  private static void print(String name, ApbmLogisticRegression estimator, Dataset<Row> rows) {
    System.out.println(name + "=" + FitReport.of(estimator.fit(rows)).objective());
  }

  /** Asks the test, by a file, to kill an executor after the second pass. */
  private static ProgressListener waitForKill(Path signal) {
    return pass -> {
      try {
        if (pass.pass() == 2) {
          Files.createFile(signal);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      while (Files.exists(signal)) {
        LockSupport.parkNanos(20_000_000);
      }
    };
  }

  private static Whereabouts watch(SparkContext context) throws TimeoutException {
    Whereabouts whereabouts = new Whereabouts();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(whereabouts);
    return whereabouts;
  }

  /**
   * After the pass that made up for the loss, so that the new executor finds all cached elsewhere.
   */
  private static ProgressListener waitForTwoExecutors(SparkContext context) {
    return pass -> {
      while (pass.pass() == 3 && io.apbm.rdd.internal.cache.Cluster.of(context).slots() < 2) {
        LockSupport.parkNanos(20_000_000);
      }
    };
  }

  /** Sums of 300,000 columns, and work enough for eight tasks. */
  static Dataset<Row> sparseRows(SparkSession spark) {
    return generate(
        spark,
        40,
        5000,
        number -> {
          SplittableRandom random = new SplittableRandom(number).split();
          int[] indices = random.ints(50, 0, 300_000).sorted().distinct().toArray();
          double[] values = random.doubles(indices.length).toArray();
          return RowFactory.create(
              values[0] < 0.4 ? 1.0 : 0.0, Vectors.sparse(300_000, indices, values));
        });
  }

  /** 40 MB, which the partitions themselves hold. */
  static Dataset<Row> madeAtTheDriver(SparkSession spark) {
    SplittableRandom random = new SplittableRandom(1);
    List<Row> rows =
        Stream.generate(
                () ->
                    RowFactory.create(
                        (double) random.nextInt(2),
                        Vectors.dense(random.doubles(COLUMNS).toArray())))
            .limit(50_000)
            .toList();
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, 64),
        new StructType().add("label", "double").add("features", SQLDataTypes.VectorType()));
  }

  private static void slots(SparkSession spark) throws TimeoutException {
    Whereabouts whereabouts = watch(spark.sparkContext());
    print("grouped", estimator().setRegParam(1).setTol(1e-10), sparseRows(spark));
    spark.sparkContext().listenerBus().waitUntilEmpty();
    whereabouts.print();
  }

  private static void cancelled(SparkContext context, Dataset<Row> rows) {
    context.addSparkListener(
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            if (job.properties().getProperty("spark.job.description", "").contains("pass")) {
              context.cancelJobGroup("doomed");
            }
          }
        });
    context.setJobGroup("doomed", "a fit to cancel", true);
    try {
      print("cancelled", estimator().setMethod("agd").setMaxIter(5), rows);
    } catch (Exception expected) {
      System.out.println("cancelled=" + expected.getMessage());
    }
    context.clearJobGroup();
    System.out.println("cachedAfterCancel=" + context.getPersistentRDDs().size());
  }

  /** Every one of a million columns is in use, twice. */
  private static void wide(SparkSession spark) {
    Dataset<Row> rows =
        generate(
            spark,
            1000,
            100,
            number -> {
              int[] indices =
                  IntStream.range(0, 20).map(i -> number % 50_000 + 50_000 * i).toArray();
              double[] values = new SplittableRandom(number).split().doubles(20).toArray();
              return RowFactory.create(
                  values[0] < 0.4 ? 1.0 : 0.0, Vectors.sparse(WIDE_COLUMNS, indices, values));
            });
    FitReport report = FitReport.of(estimator().setRegParam(1).fit(rows));
    System.out.println("wide=" + report.termination() + " after " + report.passes());
    System.out.println("heapMb=" + (Runtime.getRuntime().maxMemory() >> 20));
  }
}
