package io.apbm.optim;

import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A seeded convex function {@code sum of phi(a_i . (x - minimiser))}, with phi least at 0, so that
 * its minimiser and its minimum of 1 are known by construction.
 */
record TestFunction(String name, ConvexFunction f, double[] minimiser, double smoothness) {
  static final double MINIMUM = 1;

  /** Each has a second derivative of at most 1, or a kink. */
  private enum Shape {
    SQUARE,
    LOG_COSH,
    HUBER,
    ABSOLUTE;

    double value(double t) {
      double size = Math.abs(t);
      return switch (this) {
        case SQUARE -> t * t / 2;
        case LOG_COSH -> size + Math.log1p(Math.expm1(-2 * size) / 2);
        case HUBER -> size <= 1 ? t * t / 2 : size - 0.5;
        case ABSOLUTE -> size;
      };
    }

    double slope(double t) {
      return switch (this) {
        case SQUARE -> t;
        case LOG_COSH -> Math.tanh(t);
        case HUBER -> Math.max(-1, Math.min(1, t));
        case ABSOLUTE -> Math.signum(t);
      };
    }
  }

  static Stream<TestFunction> smooth() {
    return List.of(Shape.SQUARE, Shape.LOG_COSH, Shape.HUBER).stream()
        .flatMap(shape -> LongStream.range(0, 4).mapToObj(seed -> random(shape, seed)));
  }

  static Stream<TestFunction> nonsmooth() {
    return LongStream.range(0, 6).mapToObj(seed -> random(Shape.ABSOLUTE, seed));
  }

  private static TestFunction random(Shape shape, long seed) {
    Random random = new Random(1000 * seed + shape.name().length());
    int dimension = 2 + random.nextInt(10);
    double[][] rows = new double[3 * dimension][dimension];
    double frobenius = 0;
    for (double[] row : rows) {
      for (int j = 0; j < dimension; j++) {
        row[j] = random.nextGaussian() / (1 + j);
        frobenius += row[j] * row[j];
      }
    }
    double[] minimiser = random.doubles(dimension, -3, 3).toArray();
    ConvexFunction f =
        (x, gradient) -> {
          double sum = MINIMUM;
          for (double[] row : rows) {
            double t = 0;
            for (int j = 0; j < dimension; j++) {
              t += row[j] * (x[j] - minimiser[j]);
            }
            sum += shape.value(t);
            for (int j = 0; j < dimension; j++) {
              gradient[j] += shape.slope(t) * row[j];
            }
          }
          return sum;
        };
    return new TestFunction(shape + " " + seed, f, minimiser, frobenius);
  }

  double[] start() {
    return new double[minimiser.length];
  }

  double value(double[] x) {
    return f.evaluate(x, new double[x.length]);
  }

  double distance(double[] x) {
    return distance(x, minimiser);
  }

  static double distance(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      sum += (a[j] - b[j]) * (a[j] - b[j]);
    }
    return Math.sqrt(sum);
  }

  @Override
  public String toString() {
    return name;
  }
}
