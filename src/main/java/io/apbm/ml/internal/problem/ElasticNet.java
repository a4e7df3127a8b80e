package io.apbm.ml.internal.problem;

import java.util.Arrays;
import java.util.Map;

/**
 * The penalty: strength * the sum over features of factor * (l1Share * |u b| + (1 - l1Share) / 2 *
 * (u b)^2), with b a coefficient and u its {@link #unit}. Only this class combines those parts.
 *
 * @param factors one for each feature; empty if all are 1
 * @param offset a feature that is never penalised, or {@link Bounds#NO_OFFSET}
 */
public record ElasticNet(
    double strength, double l1Share, boolean standardized, double[] factors, int offset) {
  /** Refuses the one value that MLlib's own check lets through. */
  public ElasticNet {
    if (!Double.isFinite(strength)) {
      throw new IllegalArgumentException("regParam is " + strength + ". It must be finite.");
    }
  }

  public ElasticNet at(double otherStrength, double otherShare) {
    return new ElasticNet(otherStrength, otherShare, standardized, factors, offset);
  }

  public boolean isNone() {
    return strength == 0;
  }

  boolean hasL1() {
    return strength * l1Share > 0;
  }

  boolean hasRidge() {
    return strength * (1 - l1Share) > 0;
  }

  /** Whether it bears on this feature. */
  public boolean holds(int index) {
    return strength * factor(index) > 0;
  }

  /** What this feature's share is multiplied by. */
  double factor(int index) {
    return index == offset ? 0 : factors.length == 0 ? 1 : factors[index];
  }

  /** The weight of a feature's L1 term. */
  double l1(int index) {
    return strength * l1Share * factor(index);
  }

  /** The weight of its ridge. */
  double l2(int index) {
    return strength * (1 - l1Share) * factor(index);
  }

  /** What a coefficient is multiplied by, if its column has this standard deviation. */
  double unit(double deviation) {
    return standardized ? deviation : 1;
  }

  /** Its derivative in one coefficient, whose column has this standard deviation. */
  public double slope(int index, double deviation, double coefficient) {
    double unit = unit(deviation);
    return unit * (l1(index) * Math.signum(coefficient) + l2(index) * unit * coefficient);
  }

  /** Without standardization, a tiny column's penalty is what sets its coefficient's scale. */
  double leastScale(int index) {
    return standardized ? 0 : Math.max(Math.sqrt(l2(index)), l1(index));
  }

  void check(int features) {
    if (factors.length > 0 && factors.length != features) {
      throw new IllegalArgumentException(
          "penaltyFactors has %s entries, but there are %s features. Give one for each."
              .formatted(factors.length, features));
    }
  }

  /** By name, as a checkpoint stores and compares them. */
  void describe(Map<String, String> described) {
    described.put("regParam", String.valueOf(strength));
    described.put("elasticNetParam", String.valueOf(l1Share));
    described.put("standardization", String.valueOf(standardized));
    if (factors.length > 0) {
      described.put("penaltyFactors", Integer.toHexString(Arrays.hashCode(factors)));
    }
  }
}
