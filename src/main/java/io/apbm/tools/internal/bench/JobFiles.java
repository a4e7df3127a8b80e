package io.apbm.tools.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.table.internal.store.Location;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The four files of the race between whole jobs. They are the same in every run. */
final class JobFiles {
  static final List<String> NAMES =
      List.of("dense.csv", "dense.parquet", "text.libsvm", "clicks.csv");

  private static final int DENSE_COLUMNS = 50;
  private static final int COUNT_COLUMNS = 10;
  private static final int CODE_COLUMNS = 20;
  private static final int VOCABULARY = 50_000;
  private static final int WORDS_IN_A_TEXT = 50;

  /** Appends a row's features to its line, and gives the log-odds of its label. */
  private interface Features {
    double append(StringBuilder line, SplittableRandom random);
  }

  private JobFiles() {}

  /** Makes the file with so many times its usual rows, unless the folder has one of that name. */
  static Location in(Location folder, String name, double scale, SparkSession spark)
      throws IOException {
    Location file = folder.child(name);
    if (file.exists()) {
      return file;
    }
    Location unfinished = folder.child("." + name);
    unfinished.delete();
    switch (name) {
      case "dense.csv" -> write(unfinished, DENSE_COLUMNS, 6e5 * scale, JobFiles::measurements);
      case "clicks.csv" ->
          write(unfinished, COUNT_COLUMNS + CODE_COLUMNS, 6e5 * scale, JobFiles::click);
      case "text.libsvm" -> write(unfinished, 0, 4e5 * scale, JobFiles::text);
      default -> {
        Dataset<Row> once = StockProgram.read(spark, in(folder, "dense.csv", scale, spark).uri());
        once.union(once).union(once).write().parquet(unfinished.uri());
      }
    }
    unfinished.moveTo(file);
    return file;
  }

  private static void write(Location file, int namedColumns, double rows, Features features)
      throws IOException {
    SplittableRandom random = new SplittableRandom(0);
    try (Writer out =
        new BufferedWriter(new OutputStreamWriter(file.fileSystem().create(file.path()), UTF_8))) {
      if (namedColumns > 0) {
        out.write(
            IntStream.range(0, namedColumns)
                .mapToObj(j -> "x" + j)
                .collect(Collectors.joining(",", "label,", "\n")));
      }
      for (long row = 0; row < rows; row++) {
        StringBuilder line = new StringBuilder();
        double logOdds = features.append(line, random);
        out.append(random.nextDouble() * (1 + Math.exp(-logOdds)) < 1 ? '1' : '0')
            .append(line)
            .append('\n');
      }
    }
  }

  /** Numbers with two decimals, each correlated by 0.9 with the one before. */
  private static double measurements(StringBuilder line, SplittableRandom random) {
    double logOdds = 0;
    double value = random.nextGaussian();
    for (int column = 0; column < DENSE_COLUMNS; column++) {
      value = 0.9 * value + Math.sqrt(1 - 0.9 * 0.9) * random.nextGaussian();
      logOdds += 0.3 * trueEffect(column, 0) * value;
      line.append(',').append(Math.rint(value * 1e4) / 100);
    }
    return logOdds;
  }

  /** Counts, and then codes of 4 to 30,000 levels. */
  private static double click(StringBuilder line, SplittableRandom random) {
    double logOdds = -1.5;
    for (int column = 0; column < COUNT_COLUMNS; column++) {
      int count = byPowerLaw(1000, random);
      logOdds += trueEffect(column, 0) * count / 1000;
      line.append(',').append(count);
    }
    for (int column = 0; column < CODE_COLUMNS; column++) {
      int level = byPowerLaw(4 * Math.pow(1.6, column), random);
      logOdds += 0.3 * trueEffect(level, column + 1);
      line.append(",h").append(Integer.toHexString(new SplittableRandom(level).nextInt() ^ column));
    }
    return logOdds;
  }

  private static double text(StringBuilder line, SplittableRandom random) {
    double logOdds = 0;
    for (int word :
        IntStream.generate(() -> 1 + byPowerLaw(VOCABULARY, random))
            .distinct()
            .limit(WORDS_IN_A_TEXT)
            .sorted()
            .toArray()) {
      double weight = random.nextInt(1, 1000) / 1000.0;
      logOdds += 0.6 * trueEffect(word, 0) * weight;
      line.append(' ').append(word).append(':').append(weight);
    }
    return logOdds;
  }

  /** The chance of each falls as one over its rank. */
  private static int byPowerLaw(double levels, SplittableRandom random) {
    return (int) Math.exp(Math.log(levels) * random.nextDouble()) - 1;
  }

  private static double trueEffect(int term, int group) {
    return new SplittableRandom((long) group << Integer.SIZE | term).nextGaussian();
  }
}
