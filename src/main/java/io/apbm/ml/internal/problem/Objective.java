package io.apbm.ml.internal.problem;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegressionParams;

/** The params that decide what is minimised. */
public record Objective(
    double regParam,
    double elasticNetParam,
    boolean standardization,
    boolean fitIntercept,
    String family,
    Bounds bounds) {
  /** Refuses the one value that MLlib's own check lets through. */
  public Objective {
    if (!Double.isFinite(regParam)) {
      throw new IllegalArgumentException("regParam is " + regParam + ". It must be finite.");
    }
  }

  public static Objective of(LogisticRegressionParams params) {
    return new Objective(
        params.getRegParam(),
        params.getElasticNetParam(),
        params.getStandardization(),
        params.getFitIntercept(),
        params.getFamily().toLowerCase(Locale.ROOT),
        Bounds.of(params));
  }

  public Objective withRegParam(double value) {
    return new Objective(value, elasticNetParam, standardization, fitIntercept, family, bounds);
  }

  double l1() {
    return regParam * elasticNetParam;
  }

  double l2() {
    return regParam * (1 - elasticNetParam);
  }

  /** By name, as a checkpoint stores and compares them. */
  public Map<String, String> describe() {
    Map<String, String> described = new LinkedHashMap<>();
    described.put("regParam", String.valueOf(regParam));
    described.put("elasticNetParam", String.valueOf(elasticNetParam));
    described.put("standardization", String.valueOf(standardization));
    described.put("fitIntercept", String.valueOf(fitIntercept));
    described.put("bounds", bounds.isNone() ? "none" : Integer.toHexString(bounds.digest()));
    return described;
  }
}
