package io.apbm.tools.internal.bench;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The large workloads. Each generated row is a function of its number, made on an executor. */
final class Workloads {
  private static final double REG_PARAM = 1e-4;

  static final List<Case> CASES =
      List.of(
          standardized("dense"),
          standardized("independent"),
          standardized("dense-wide"),
          standardized("clicks"),
          new Case("clicks", REG_PARAM, 0.5, true, Double.NaN),
          new Case("clicks", REG_PARAM, 0, false, Double.NaN),
          standardized("fashion-10"),
          standardized("fashion-2"),
          new Case("text", 1e-2, 0, true, Double.NaN),
          new Case("text", 5e-4, 1, true, Double.NaN));
  private static final String DEBIAN_FASHION = "/usr/share/datasets/fashion-mnist";
  private static final String DEBIAN_DICTIONARIES = "/usr/share/dictd";

  private static final int CLICK_COLUMNS = 1_000_000;
  private static final int CLICK_ENTRIES = 40;

  /**
   * Shares no factor with the number of columns, and so scatters the common ones as hashing does.
   */
  private static final long CLICK_SCATTER = 618_031;

  interface Generator extends Serializable {
    Row row(SplittableRandom random);
  }

  private Workloads() {}

  private static Case standardized(String name) {
    return new Case(name, REG_PARAM, 0, true, Double.NaN);
  }

  /**
   * The rows of a workload, so many times as numerous as usual. The folder has its files, or is
   * null for those of Debian.
   */
  static Dataset<Row> rows(
      SparkSession spark, String name, double scale, int partitions, @Nullable String folder) {
    Optional<RandomProblem> problem = RandomProblem.named(name);
    if (problem.isPresent()) {
      return generate(spark, partitions, problem.get().rows() * scale, problem.get());
    }
    return switch (name) {
      case "dense" -> generate(spark, partitions, 1e6 * scale, dense(100, 0.95));
      case "independent" -> generate(spark, partitions, 1e6 * scale, dense(100, 0));
      case "dense-wide" -> generate(spark, partitions, 2e5 * scale, dense(1000, 0.95));
      case "clicks" -> generate(spark, partitions, 2e6 * scale, Workloads::click);
      case "text" ->
          frame(
              spark,
              DictionaryText.rows(
                  spark,
                  Objects.requireNonNullElse(folder, DEBIAN_DICTIONARIES),
                  scale,
                  partitions));
      default ->
          frame(
              spark,
              FashionMnist.rows(
                  spark,
                  Objects.requireNonNullElse(folder, DEBIAN_FASHION),
                  scale,
                  partitions,
                  name.equals("fashion-2")));
    };
  }

  private static Dataset<Row> generate(
      SparkSession spark, int parts, double rows, Generator generator) {

    return frame(
        spark,
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, parts).boxed().toList(), parts)
            .flatMap(
                part ->
                    LongStream.range(
                            (long) (rows * part / parts), (long) (rows * (part + 1) / parts))
                        .mapToObj(number -> generator.row(new SplittableRandom(number).split()))
                        .iterator()));
  }

  private static Dataset<Row> frame(SparkSession spark, JavaRDD<Row> rows) {
    return spark.createDataFrame(
        rows, new StructType().add("label", "double").add("features", SQLDataTypes.VectorType()));
  }

  /** Gaussian columns on scales from 0.01 to 100, each so correlated with the one before. */
  private static Generator dense(int columns, double correlation) {
    SplittableRandom fixed = new SplittableRandom(-columns);
    double[] scales = fixed.doubles(columns, -2, 2).map(power -> Math.pow(10, power)).toArray();
    double[] truth = new double[columns];
    Arrays.setAll(truth, j -> 2 * fixed.nextGaussian() / Math.sqrt(columns));
    double fresh = Math.sqrt(1 - correlation * correlation);
    return random -> {
      double[] values = new double[columns];
      double value = random.nextGaussian();
      double margin = 0;
      for (int j = 0; j < columns; j++) {
        value = correlation * value + fresh * random.nextGaussian();
        margin += truth[j] * value;
        values[j] = scales[j] * value;
      }
      return labelled(Vectors.dense(values), margin, random);
    };
  }

  /** Ones in distinct columns, the one of rank r drawn with a chance in proportion to 1 / r. */
  private static Row click(SplittableRandom random) {
    int[] indices =
        random
            .doubles()
            .mapToInt(
                u -> (int) (((long) Math.pow(CLICK_COLUMNS, u)) * CLICK_SCATTER % CLICK_COLUMNS))
            .distinct()
            .limit(CLICK_ENTRIES)
            .sorted()
            .toArray();
    double margin = -2;
    for (int index : indices) {
      margin += new SplittableRandom(~index).nextDouble(-0.5, 0.5);
    }
    double[] ones = new double[CLICK_ENTRIES];
    Arrays.fill(ones, 1);
    return labelled(Vectors.sparse(CLICK_COLUMNS, indices, ones), margin, random);
  }

  private static Row labelled(Vector features, double margin, SplittableRandom random) {
    return RowFactory.create(
        random.nextDouble() < 1 / (1 + Math.exp(-margin)) ? 1.0 : 0.0, features);
  }
}
