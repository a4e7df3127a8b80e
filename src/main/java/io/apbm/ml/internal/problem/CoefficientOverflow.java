package io.apbm.ml.internal.problem;

import java.util.function.IntFunction;

/** A feature's values are so small that no double holds its coefficient. */
public final class CoefficientOverflow extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final int index;

  CoefficientOverflow(int index) {
    this(index, "feature " + index);
  }

  private CoefficientOverflow(int index, String name) {
    super("The values of " + name + " are so small that its coefficient overflows. Scale them up.");
    this.index = index;
  }

  /** The same in the user's words. */
  public CoefficientOverflow naming(IntFunction<String> featureNames) {
    return new CoefficientOverflow(index, featureNames.apply(index));
  }
}
