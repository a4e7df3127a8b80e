package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.CurvaturePlan;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.ml.classification.LogisticRegressionModel;

/** The maximum of a two-class likelihood near a fitted model, and the exact covariance there. */
public final class Likelihood {
  /** The driver holds a few square matrices of this side, and inverts one. */
  private static final int MOST_TERMS = 4000;

  /** A column with less than this share of its variance its own counts as a mix of others. */
  private static final double COLLINEAR = 1e-11;

  /** A model further than this from the maximum was not fitted to these rows, or not to the end. */
  private static final double FAR = 1e-3;

  /** From that near, Newton's method needs about three steps to reach a finite maximum. */
  private static final int MOST_STEPS = 8;

  private static final double SETTLED_MARGIN = 1e-6;

  private static final String SEPARATED =
      "The classes are separable, wholly or in part, so some estimates have no finite value.";

  /** The reason why standard errors would mislead. */
  public static final class NotValid extends Exception {
    private static final long serialVersionUID = 1L;

    NotValid(String reason) {
      super(reason);
    }
  }

  /** The index is that of the feature, or -1 for the intercept. */
  public record Estimate(int index, double value, double standardError) {}

  public record Maximum(List<Estimate> estimates, double deviance) {}

  private Likelihood() {}

  public static void checkModel(LogisticRegressionModel model) throws NotValid {
    if (model.coefficientMatrix().numRows() > 1) {
      throw new NotValid("The model is multinomial, and standard errors are for binomial ones.");
    }
    if (model.getRegParam() > 0) {
      throw new NotValid(
          "The penalty shrinks the estimates, so standard errors and p-values would mislead. Fit"
              + " with regParam 0 to get them.");
    }
    if (model.usingBoundConstrainedOptimization()) {
      throw new NotValid(
          "Estimates under bounds are not normally distributed. Fit without bounds.");
    }
    if (!Double.isFinite(model.intercept())) {
      throw new NotValid("Every row has the same label.");
    }
  }

  public static Maximum maximise(
      TrainingInput input, Objective objective, Coefficients model, IntFunction<String> names)
      throws NotValid {
    LogisticOracle.Data rows = input.rows(Subset.ALL);
    Classes classes = Classes.of(rows.statistics(), 0, objective, input.columns().label());
    Coordinates coordinates = new Coordinates(rows.statistics(), classes, objective);
    if (!coordinates.fits(model)) {
      throw new IllegalArgumentException(
          "These are not the model's training rows: their features or classes differ in number.");
    }
    Design design = coordinates.design();
    if (design.dimension() > MOST_TERMS) {
      throw new NotValid(
          "The model has " + design.dimension() + " terms, and the limit is " + MOST_TERMS + ".");
    }
    try (LogisticOracle oracle = new LogisticOracle(rows, design, CurvaturePlan.exact(design), 0)) {
      // At the null model all rows weigh alike, so separation cannot pass for collinearity.
      refuseCollinear(oracle.measure(coordinates.nullModel()).hessian().block(0), design, names);
      return climb(
          oracle, coordinates, coordinates.toPoint(model), rows.statistics().totals().weight());
    }
  }

  private static void refuseCollinear(double[][] hessian, Design design, IntFunction<String> names)
      throws NotValid {
    if (Cholesky.of(hessian, COLLINEAR).isPresent()) {
      return;
    }
    int independent = 0;
    for (int dependent = design.columnCount(); dependent - independent > 1; ) {
      int middle = (independent + dependent) / 2;
      if (Cholesky.of(Arrays.copyOf(hessian, middle), COLLINEAR).isPresent()) {
        independent = middle;
      } else {
        dependent = middle;
      }
    }
    throw new NotValid(
        "The columns are collinear: '"
            + names.apply(design.columns().active()[independent])
            + "' is a combination of those before it, so their effects cannot be told apart."
            + " Leave out one of the columns involved.");
  }

  private static Maximum climb(
      LogisticOracle oracle, Coordinates coordinates, double[] start, double weight)
      throws NotValid {
    double[] x = start;
    for (int step = 0; step < MOST_STEPS; step++) {
      LogisticOracle.Measurement here = oracle.measure(x);
      Cut cut = here.cut();
      Covariance covariance =
          new Covariance(
              Cholesky.of(here.hessian().block(0), 1e-14)
                  .orElseThrow(() -> new NotValid(SEPARATED)),
              here.hessian().shear());
      double[] newton = covariance.times(cut.slope());
      double[] next = Vec.minus(x, newton);
      if (coordinates.reach(x, next) < SETTLED_MARGIN) {
        return new Maximum(
            estimates(coordinates, next, covariance, weight), 2 * weight * cut.value());
      }
      double promised = Vec.dot(newton, cut.slope());
      if (promised > FAR * cut.value() && promised > 1e-8) {
        throw new NotValid(
            "The model is not the optimum for these rows. Use its training rows, and let its fit"
                + " converge.");
      }
      x = next;
    }
    throw new NotValid(SEPARATED);
  }

  private static List<Estimate> estimates(
      Coordinates coordinates, double[] x, Covariance covariance, double weight) {
    Design design = coordinates.design();
    List<Estimate> estimates = new ArrayList<>();
    for (int column = 0; column < design.setSize(); column++) {
      boolean intercept = column == design.columnCount();
      double[] form = new double[x.length];
      form[column] = 1;
      for (int other = 0; intercept && other < column; other++) {
        form[other] = -coordinates.offset(other);
      }
      double scale = intercept ? 1 : coordinates.scale(column);
      double error = Math.sqrt(Vec.dot(form, covariance.times(form)) / weight);
      estimates.add(
          intercept ? 0 : column,
          new Estimate(
              intercept ? -1 : design.columns().active()[column],
              Vec.dot(form, x) / scale,
              error / scale));
    }
    return estimates;
  }

  /** The inverse Hessian, from the factor of its centred form. Without an intercept no shear. */
  private record Covariance(Cholesky centred, double[] shear) {
    double[] times(double[] v) {
      if (v.length == 0) {
        return v;
      }
      int last = v.length - 1;
      double[] solved = centred.solve(Vec.plus(v, -v[last], shear));
      solved[last] -= Vec.dot(shear, solved);
      return solved;
    }
  }
}
