package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Guesses where the next fit of a path will end, as its start: the parabola in log(regParam)
 * through the last three. A coefficient that is zero, or that the parabola takes across zero, is
 * left at 0.
 */
public final class PathPredictor {

  /** A larger matrix may be mostly unused columns, and is not made dense. */
  private static final int MOST_DENSE = 1 << 22;

  private static final int POINTS = 3;

  /** In log(regParam). Over longer steps the path is no parabola. */
  private static final double LONGEST_STEP = 1;

  private record Known(double logRegParam, Coefficients model) {}

  private final List<Known> known = new ArrayList<>();

  /** In order of falling regParam. */
  public void add(double regParam, Coefficients model) {
    known.add(new Known(Math.log(regParam), model));
    known.subList(0, Math.max(0, known.size() - POINTS)).clear();
  }

  /** Null before the first fit. */
  public @Nullable Coefficients startFor(double regParam) {
    if (known.isEmpty()) {
      return null;
    }
    Coefficients last = known.get(known.size() - 1).model();
    Matrix matrix = last.matrix();
    double at = Math.log(regParam);
    if ((long) matrix.numRows() * matrix.numCols() > MOST_DENSE || !isEvenlySpaced(at)) {
      return last;
    }
    double[] signs = matrix.toArray();
    double[] values = new double[signs.length];
    double[] intercepts = new double[matrix.numRows()];
    for (Known point : known) {
      // Lagrange's weight.
      double weight =
          known.stream()
              .filter(other -> other.logRegParam() != point.logRegParam())
              .mapToDouble(
                  other -> (at - other.logRegParam()) / (point.logRegParam() - other.logRegParam()))
              .reduce(1, (a, b) -> a * b);
      Vec.addTo(values, weight, point.model().matrix().toArray());
      Vec.addTo(intercepts, weight, point.model().intercepts().toArray());
    }
    Arrays.setAll(values, j -> values[j] * signs[j] > 0 ? values[j] : 0);
    return new Coefficients(
        Matrices.dense(matrix.numRows(), matrix.numCols(), values), Vectors.dense(intercepts));
  }

  /** Whether the steps so far are short, and within a factor of two of the next. */
  private boolean isEvenlySpaced(double next) {
    double step = known.get(known.size() - 1).logRegParam() - next;
    return step > 0
        && step <= LONGEST_STEP
        && IntStream.range(1, known.size())
            .mapToDouble(i -> (known.get(i - 1).logRegParam() - known.get(i).logRegParam()) / step)
            .allMatch(ratio -> ratio > 0.5 && ratio < 2);
  }
}
