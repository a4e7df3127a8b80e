package io.apbm.tools.internal.bench;

import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;

/** Zalando's 60,000 training images, from the two IDX files that every executor must have. */
final class FashionMnist {
  private static final String IMAGES = "train-images-idx3-ubyte.gz";
  private static final String LABELS = "train-labels-idx1-ubyte.gz";
  private static final int COUNT = 60_000;
  private static final int PIXELS = 28 * 28;

  /** T-shirts, pullovers, coats and shirts: the positive class where there are two. */
  private static final Set<Integer> TOPS = Set.of(0, 2, 4, 6);

  private FashionMnist() {}

  static JavaRDD<Row> rows(
      SparkSession spark, String folder, double share, int parts, boolean twoClasses) {
    if (!Files.isRegularFile(Path.of(folder, IMAGES))
        || !Files.isRegularFile(Path.of(folder, LABELS))) {
      throw new UsageException(
          folder
              + " lacks "
              + IMAGES
              + " or "
              + LABELS
              + ". Install the Debian package dataset-fashion-mnist, or give their folder as --data.");
    }

    long total = (long) (COUNT * Math.min(1, share));
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(IntStream.range(0, parts).boxed().toList(), parts)
        .flatMap(
            part -> {
              int first = (int) (total * part / parts);
              int count = (int) (total * (part + 1) / parts) - first;
              byte[] labels = read(Path.of(folder, LABELS), 8 + first, count);
              byte[] pixels = read(Path.of(folder, IMAGES), 16 + first * PIXELS, count * PIXELS);
              return IntStream.range(0, count)
                  .mapToObj(i -> row(labels[i], pixels, i, twoClasses))
                  .iterator();
            });
  }

  private static Row row(int label, byte[] pixels, int image, boolean twoClasses) {
    double[] values = new double[PIXELS];
    Arrays.setAll(values, j -> Byte.toUnsignedInt(pixels[image * PIXELS + j]) / 255.0);
    double named = twoClasses ? (TOPS.contains(label) ? 1 : 0) : label;
    return RowFactory.create(named, Vectors.dense(values));
  }

  private static byte[] read(Path file, int skipped, int length) {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      in.skipNBytes(skipped);
      return in.readNBytes(length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
