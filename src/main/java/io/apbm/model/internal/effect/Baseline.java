package io.apbm.model.internal.effect;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a column was like in training, to which scoring compares it. Stored with the model.
 *
 * @param missingShare of the rows
 * @param knownShare of categories, the share of new rows like these whose value should be known
 * @param commonValues of a hashed column, the ascending hash codes of the values that count as
 *     known
 * @param amounts of numbers
 * @param magnitude of numbers or vectors that are not all 0
 * @param bins null for a vector, and before version 4 of the file
 */
public record Baseline(
    double missingShare,
    double knownShare,
    int[] commonValues,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Amounts amounts,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Magnitude magnitude,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Bins bins)
    implements Serializable {
  /** Where a column's numbers lie. */
  public record Amounts(double min, double max, double mean, double deviation)
      implements Serializable {}

  /** Of the binary exponents of the numbers that are not 0. */
  public record Magnitude(double mean, double deviation) implements Serializable {}

  public boolean isCommon(String spelling) {
    return Arrays.binarySearch(commonValues, spelling.hashCode()) >= 0;
  }
}
