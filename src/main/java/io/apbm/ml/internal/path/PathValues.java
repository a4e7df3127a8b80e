package io.apbm.ml.internal.path;

import java.util.Arrays;

/**
 * The values of regParam that a path was asked for.
 *
 * @param size of the automatic grid
 * @param given in its place, from the largest down; empty for none
 */
public record PathValues(int size, double[] given) {
  public static final PathValues AUTOMATIC = new PathValues(30, new double[0]);

  public PathValues withSize(int value) {
    if (value < 1) {
      throw new IllegalArgumentException("The size of a path is " + value + ". Give 1 or more.");
    }
    return new PathValues(value, given);
  }

  public PathValues withGiven(double[] values) {
    if (values.length == 0 || !Arrays.stream(values).allMatch(v -> v >= 0 && Double.isFinite(v))) {
      throw new IllegalArgumentException(
          "Give one or more finite values of regParam, none negative.");
    }
    return new PathValues(
        size, Arrays.stream(values).map(v -> -v).sorted().distinct().map(v -> -v).toArray());
  }

  double[] on(PathFits fits, double elasticNetParam) {
    return given.length > 0 ? given : fits.grid(size, elasticNetParam);
  }
}
