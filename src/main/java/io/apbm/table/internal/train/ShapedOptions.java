package io.apbm.table.internal.train;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.rules.TermSettings;
import io.apbm.table.internal.schema.Schema;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/** Sets the params whose size follows the terms and classes, and so is known only after reading. */
record ShapedOptions(TableOptions options) {
  void apply(ApbmLogisticRegression estimator, Schema schema, TermSettings settings) {
    int classes = schema.classes().size();
    int coefficientRows =
        classes > 2 || estimator.getFamily().equalsIgnoreCase("multinomial") ? classes : 1;
    int terms = schema.termCount();
    if (settings.offsetIndex() >= 0 && coefficientRows > 1) {
      throw new UsageException(
          "--offset is for a binomial model: added to every class, it would change nothing.");
    }
    estimator.setOffsetIndex(settings.offsetIndex());
    if (settings.penaltyFactors().length > 0) {
      estimator.setPenaltyFactors(settings.penaltyFactors());
    }
    matrix(TableOption.LOWER_BOUNDS_ON_COEFFICIENTS, coefficientRows, terms)
        .ifPresent(estimator::setLowerBoundsOnCoefficients);
    matrix(TableOption.UPPER_BOUNDS_ON_COEFFICIENTS, coefficientRows, terms)
        .ifPresent(estimator::setUpperBoundsOnCoefficients);
    vector(TableOption.LOWER_BOUNDS_ON_INTERCEPTS, coefficientRows)
        .ifPresent(estimator::setLowerBoundsOnIntercepts);
    vector(TableOption.UPPER_BOUNDS_ON_INTERCEPTS, coefficientRows)
        .ifPresent(estimator::setUpperBoundsOnIntercepts);
    if (options.has(TableOption.THRESHOLDS) && options.has(TableOption.THRESHOLD)) {
      throw new UsageException("Give --threshold or --thresholds, not both.");
    }
    if (coefficientRows > 1 && options.has(TableOption.THRESHOLD)) {
      throw new UsageException("--threshold is for a binomial model. Give --thresholds instead.");
    }
    FitOptions.set(
        TableOption.THRESHOLDS,
        options::text,
        unused -> estimator.setThresholds(repeated(TableOption.THRESHOLDS, 1, classes)),
        classes + " positive numbers, one for each class");
  }

  private Optional<Matrix> matrix(TableOption option, int rows, int width) {
    return options.has(option)
        ? Optional.of(new DenseMatrix(rows, width, repeated(option, rows, width), true))
        : Optional.empty();
  }

  private Optional<Vector> vector(TableOption option, int size) {
    return options.has(option)
        ? Optional.of(Vectors.dense(repeated(option, 1, size)))
        : Optional.empty();
  }

  /** The option's numbers, repeated to fill so many rows of this width. */
  private double[] repeated(TableOption option, int rows, int width) {
    double[] given = options.numbers(option);
    if (given.length != 1 && given.length != width && given.length != rows * width) {
      throw new UsageException(
          option.flag()
              + " has "
              + Text.count(given.length, "number")
              + ". Give 1 or "
              + width
              + (rows > 1 ? " or " + rows * width : "")
              + ".");
    }
    return IntStream.range(0, rows * width).mapToDouble(at -> given[at % given.length]).toArray();
  }
}
