package io.apbm.ml.internal.problem;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegressionParams;

/** What is minimised. */
public record Objective(ElasticNet penalty, boolean fitIntercept, String family, Bounds bounds) {

  /** With every feature penalised alike, and no offset. */
  public static Objective of(LogisticRegressionParams params) {
    return of(params, new double[0], Bounds.NO_OFFSET);
  }

  public static Objective of(LogisticRegressionParams params, double[] penaltyFactors, int offset) {
    return new Objective(
        new ElasticNet(
            params.getRegParam(),
            params.getElasticNetParam(),
            params.getStandardization(),
            penaltyFactors,
            offset),
        params.getFitIntercept(),
        params.getFamily().toLowerCase(Locale.ROOT),
        Bounds.of(params, offset));
  }

  public Objective withPenalty(double strength, double l1Share) {
    return new Objective(penalty.at(strength, l1Share), fitIntercept, family, bounds);
  }

  /** Refuses params that do not suit the shape of the model. */
  public void check(Classes classes, int features) {
    penalty.check(features);
    if (bounds.offset() >= features) {
      throw new IllegalArgumentException(
          "offsetIndex is %s, but the features have the indices 0 to %s."
              .formatted(bounds.offset(), features - 1));
    }
    if (bounds.hasOffset() && classes.multinomial()) {
      throw new IllegalArgumentException(
          "An offset needs a binomial model, since one that is added to every class changes nothing. This model is multinomial.");
    }
    bounds.check(classes.modelRows(), features);
  }

  /** By name, as a checkpoint stores and compares them. */
  public Map<String, String> describe() {
    Map<String, String> described = new LinkedHashMap<>();
    penalty.describe(described);
    described.put("fitIntercept", String.valueOf(fitIntercept));
    described.put("bounds", bounds.areUnset() ? "none" : Integer.toHexString(bounds.digest()));

    if (bounds.hasOffset()) {
      described.put("offsetIndex", String.valueOf(bounds.offset()));
    }
    return described;
  }
}
