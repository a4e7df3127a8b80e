package io.apbm.ml.internal.inference;

import java.util.List;
import org.apache.commons.math3.special.Gamma;

/**
 * The maximum of a likelihood, or its supremum where some terms separate the classes.
 *
 * @param estimates class by class: the intercept, then the features in order
 * @param referenceClass the label against which the other classes' terms are given
 * @param nullDeviance of the model with nothing but its intercepts and the held coefficients
 * @param weight of all rows
 * @param units the rows or clusters that sandwich errors rest on; 0 for those of the model
 */
public record Maximum(
    List<Estimate> estimates,
    int referenceClass,
    double deviance,
    double nullDeviance,
    double weight,
    List<GroupTest> tests,
    long units) {
  /** Wald's test that all estimated terms of a group are 0, in all classes. */
  public record GroupTest(String name, double chiSquared, int freedom) {
    public double pValue() {
      return Gamma.regularizedGammaQ(freedom / 2.0, chiSquared / 2);
    }
  }

  /** What the data can say of a term. */
  public enum Status {
    ESTIMATED,
    /** A combination of the terms before it, which take its effect. */
    ALIASED,
    /** It has no finite estimate. */
    SEPARATES,
    /** Its coefficient was given. */
    HELD
  }

  /**
   * One term of one class. The figures mean something only if it is estimated.
   *
   * @param index of the feature, or -1 for the intercept
   */
  public record Estimate(int label, int index, Status status, double value, double standardError) {}

  /** The terms that are neither aliased nor held. */
  public int parameters() {
    return (int)
        estimates.stream()
            .filter(term -> term.status() == Status.ESTIMATED || term.status() == Status.SEPARATES)
            .count();
  }

  /** The features that separate, ascending. */
  public int[] separatingFeatures() {
    return estimates.stream()
        .filter(term -> term.status() == Status.SEPARATES && term.index() >= 0)
        .mapToInt(Estimate::index)
        .distinct()
        .sorted()
        .toArray();
  }
}
