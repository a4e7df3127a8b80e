package io.apbm.tools.internal.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * A point in the space of problems, drawn from a seed. Its columns are dense, or words of a text,
 * or crossed and nested ids.
 *
 * @param entries of a row; all columns if it is dense
 * @param dependence from 0 for independent columns, towards 1 for strongly correlated ones
 * @param signal the standard deviation of the true margins
 */
record RandomProblem(
    long seed,
    Form form,
    int rows,
    int columns,
    int entries,
    int classes,
    double dependence,
    double signal)
    implements Workloads.Generator {
  private static final String NAME = "problem-";

  /** The limits keep a fit to a few seconds on two cores. */
  private static final double MOST_PRODUCTS = 4e7;

  private static final double MOST_SPARSE_PRODUCTS = 6e6;
  private static final int MOST_COEFFICIENTS = 200_000;
  private static final int FACTORS = 24;

  enum Form {
    DENSE,
    WORDS,
    IDS
  }

  static RandomProblem of(long seed) {
    SplittableRandom random = new SplittableRandom(seed).split();
    Form form = Form.values()[random.nextInt(Form.values().length)];
    int classes = random.nextBoolean() ? 2 : (int) between(3, 20, random);
    int margins = classes == 2 ? 1 : classes;
    int columns =
        (int)
            (form == Form.DENSE
                ? between(20, 2000, random)
                : between(500, (double) MOST_COEFFICIENTS / margins, random));
    int entries =
        form == Form.DENSE
            ? columns
            : (int) (form == Form.IDS ? between(3, 16, random) : between(8, 120, random));
    double mostRows =
        (form == Form.DENSE ? MOST_PRODUCTS : MOST_SPARSE_PRODUCTS)
            / entries
            / Math.sqrt(margins)
            / (form == Form.DENSE ? 2 : 1);
    int rows = (int) between(form == Form.DENSE ? 500 : 3000, Math.min(200_000, mostRows), random);
    return new RandomProblem(
        seed,
        form,
        rows,
        columns,
        entries,
        classes,
        1 - between(0.02, 1, random),
        between(1, 6, random));
  }

  /** Evenly in the logarithm. */
  private static double between(double low, double high, SplittableRandom random) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  static Optional<RandomProblem> named(String name) {
    return name.startsWith(NAME)
        ? Optional.of(of(Long.parseLong(name.substring(NAME.length()))))
        : Optional.empty();
  }

  /** With a penalty that is drawn too. An L1 term lies around the slopes that noise alone gives. */
  Case toCase() {
    SplittableRandom random = new SplittableRandom(~seed).split();
    double l1Share = new double[] {0, 0, 0.5, 1}[random.nextInt(4)];
    double regParam =
        l1Share == 0
            ? between(1e-4, 3e-2, random)
            : between(0.05, 1.5, random) / Math.sqrt((double) rows * classes);
    return new Case(
        NAME + seed,
        new BigDecimal(regParam).round(new MathContext(2)).doubleValue(),
        l1Share,
        l1Share > 0 || random.nextInt(4) > 0,
        Double.NaN);
  }

  String describe() {
    return String.format(
        Locale.ROOT,
        "%s %dx%d/%d in %d classes, dependence %.2f",
        form,
        rows,
        columns,
        entries,
        classes,
        dependence);
  }

  @Override
  public Row row(SplittableRandom random) {
    Vector features = form == Form.DENSE ? dense(random) : sparse(random);
    int[] indices = features.toSparse().indices();
    double[] values = features.toSparse().values();
    // The largest margin plus Gumbel noise is a draw from the softmax.
    double[] utilities = new double[classes];
    for (int k = 0; k < classes; k++) {
      for (int entry = 0; entry < indices.length; entry++) {
        utilities[k] += values[entry] * fixed(indices[entry], k);
      }
      utilities[k] =
          signal * utilities[k] / Math.sqrt(2.0 * entries)
              - Math.log(-Math.log(random.nextDouble()));
    }
    return RowFactory.create((double) Vectors.dense(utilities).argmax(), features);
  }

  /** A number with mean 0 and variance 1 that belongs to a column. The cube makes most small. */
  private double fixed(int column, int purpose) {
    return Math.sqrt(7)
        * Math.pow(
            new SplittableRandom(seed << 40 ^ (long) column << 8 ^ purpose).nextDouble(-1, 1), 3);
  }

  /** Each column follows the one before it, and one of a few common factors. */
  private Vector dense(SplittableRandom random) {
    double[] factors = DoubleStream.generate(random::nextGaussian).limit(FACTORS).toArray();
    double[] values = new double[columns];
    double chain = 0;
    for (int j = 0; j < columns; j++) {
      chain = dependence * chain + Math.sqrt(1 - dependence * dependence) * random.nextGaussian();
      values[j] = chain + dependence / 2 * fixed(j, classes) * factors[j % FACTORS];
    }
    return Vectors.dense(values);
  }

  /** Columns follow Zipf's law. With the chance {@code dependence}, one follows from the last. */
  private Vector sparse(SplittableRandom random) {
    int[] chosen = new int[entries];
    int range = form == Form.IDS ? columns / entries : columns;
    int rank = 0;
    for (int entry = 0; entry < entries; entry++) {
      boolean follows = entry % 3 > 0 && random.nextDouble() < dependence;
      rank =
          follows
              ? (form == Form.IDS ? rank / 3 : (rank + 1) % range)
              : (int) Math.pow(range + 1, random.nextDouble()) - 1;
      chosen[entry] = form == Form.IDS ? entry * range + rank : rank;
    }
    int[] indices = Arrays.stream(chosen).sorted().distinct().toArray();
    return Vectors.sparse(
        columns,
        indices,
        Arrays.stream(indices)
            .mapToDouble(index -> form == Form.IDS ? 1 : 1 + random.nextInt(4) / 3)
            .toArray());
  }
}
