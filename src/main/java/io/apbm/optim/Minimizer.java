package io.apbm.optim;

import breeze.linalg.DenseVector;
import breeze.linalg.DenseVector$;
import breeze.optimize.DiffFunction;
import io.apbm.optim.internal.adaptive.AdaptiveMetric;
import io.apbm.optim.internal.adaptive.CheckedRestart;
import io.apbm.optim.internal.adaptive.CurvatureRho;
import io.apbm.optim.internal.adaptive.FastSetting;
import io.apbm.optim.internal.adaptive.SearchingRho;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import io.apbm.optim.internal.paper.RhoRule;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Problem;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.BallRule;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.PassRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import scala.Tuple2;

/**
 * Minimises a convex function of your own. The default method suits smooth functions; for one with
 * kinks, such as a hinge loss, choose {@link Method#PBM}.
 */
public final class Minimizer {
  /** At a kink a model needs a cut for each dimension and two more; this caps what that costs. */
  private static final int LARGEST_DEFAULT_BUNDLE = 50;

  private final List<ProgressListener> listeners = new ArrayList<>();
  private Method method = Method.AUTO;
  private OptionalDouble rho = OptionalDouble.empty();
  private OptionalDouble beta = OptionalDouble.empty();
  private OptionalDouble smoothness = OptionalDouble.empty();
  private int bundleSize;
  private int maxIter = 1000;
  private double tol = 1e-6;

  /** With the default settings. */
  public Minimizer() {}

  /** {@link Method#AUTO} by default. */
  public Minimizer setMethod(Method value) {
    method = value;
    return this;
  }

  /** The weight of the proximal term. Unset, PBM searches for it; AUTO only starts from it. */
  public Minimizer setRho(double value) {
    require(value > 0 && Double.isFinite(value), "rho", value, "positive and finite");
    rho = OptionalDouble.of(value);
    return this;
  }

  /** The share of the promised decrease that a descent step must gain. */
  public Minimizer setBeta(double value) {
    require(value > 0 && value < 1, "beta", value, "between 0 and 1");
    beta = OptionalDouble.of(value);
    return this;
  }

  /** A Lipschitz constant of the gradient, from which APBM and AGD derive an unset rho or beta. */
  public Minimizer setSmoothness(double value) {
    require(value > 0 && Double.isFinite(value), "smoothness", value, "positive and finite");
    smoothness = OptionalDouble.of(value);
    return this;
  }

  /** The most cuts in the model. The default is 2 beside a fixed rho, as in the paper. */
  public Minimizer setBundleSize(int value) {
    require(value >= 2, "bundleSize", value, "at least 2");
    bundleSize = value;
    return this;
  }

  /** The most outer steps; 1,000 by default. */
  public Minimizer setMaxIter(int value) {
    require(value >= 0, "maxIter", value, "at least 0");
    maxIter = value;
    return this;
  }

  /**
   * The run has converged when the cuts prove that no point as far from the result as the start is,
   * or the origin, has a value lower by more than this share; 1e-6 by default.
   */
  public Minimizer setTol(double value) {
    require(value >= 0, "tol", value, "at least 0");
    tol = value;
    return this;
  }

  /** Adds a listener that hears of each pass. */
  public Minimizer addListener(ProgressListener listener) {
    listeners.add(listener);
    return this;
  }

  /** A value that is not finite, or a sign that the function is not convex, ends it as FAILED. */
  public Result minimize(ConvexFunction function, double[] start) {
    if (!Vec.isFinite(start)) {
      throw new IllegalArgumentException("The starting point is not finite.");
    }
    double[] from = start.clone();
    Observer observer =
        new Observer() {
          @Override
          public void onPass(PassRecord pass) {
            listeners.forEach(listener -> listener.onPass(progressOf(pass)));
          }
        };
    Algorithm algorithm = algorithm(from.length);
    boolean printed = method == Method.APBM || method == Method.AGD || rho.isPresent();
    int nullSteps = printed ? Limits.PAPER_NULL_STEPS : 40 * LARGEST_DEFAULT_BUNDLE;
    Limits limits = new Limits(new BallRule(from, tol), maxIter, nullSteps);
    RunResult run =
        Run.minimise(
            Problem.of(Oracle.of(function::evaluate)),
            algorithm,
            limits,
            observer,
            State.startingAt(from));
    return new Result(
        run.point(),
        run.value(),
        Termination.valueOf(run.ending().name()),
        run.message(),
        run.iterations(),
        run.history().stream().map(Minimizer::progressOf).toList());
  }

  private static Progress progressOf(PassRecord pass) {
    return new Progress(
        pass.pass(),
        pass.iteration(),
        pass.value(),
        pass.gapBound(),
        pass.nullSteps(),
        pass.rho(),
        pass.seconds());
  }

  /** The same for a function written for Breeze's optimisers. */
  public Result minimizeBreeze(DiffFunction<DenseVector<Object>> function, double[] start) {
    return minimize(
        (x, gradient) -> {
          Tuple2<Object, DenseVector<Object>> both =
              function.calculate(DenseVector$.MODULE$.apply$mDc$sp(x));
          if (both._2().length() != x.length) {
            throw new IllegalArgumentException(
                "The gradient has "
                    + both._2().length()
                    + " entries, and the point "
                    + x.length
                    + ".");
          }
          for (int j = 0; j < x.length; j++) {
            gradient[j] = (Double) both._2().apply(j);
          }
          return (Double) both._1();
        },
        start);
  }

  private Algorithm algorithm(int dimension) {
    int ample = bundleSize > 0 ? bundleSize : Math.min(2 * dimension + 3, LARGEST_DEFAULT_BUNDLE);
    int essential = bundleSize > 0 ? bundleSize : 2;
    double usualBeta = beta.orElse(FastSetting.BETA);
    if (method == Method.AUTO) {
      return FastSetting.of(
          new AdaptiveMetric(
              AdaptiveMetric.Schedule.ofSecantsAlone(AdaptiveMetric.USUAL_MEMORY), Penalty.NONE),
          ample,
          new CurvatureRho(rho.orElse(1), () -> CurvatureRho.ENDLESS_PATIENCE),
          usualBeta,
          new CheckedRestart());
    }
    if (method == Method.PBM) {
      return rho.isPresent()
          ? Algorithm.pbm(
              BundleModel.ofSize(essential, Penalty.NONE),
              RhoRule.fixed(rho.getAsDouble()),
              usualBeta)
          : Algorithm.pbm(
              BundleModel.ofSize(ample, Penalty.NONE),
              new SearchingRho(smoothness.orElse(1)),
              usualBeta);
    }
    if (smoothness.isEmpty() && (rho.isEmpty() || (method == Method.APBM && beta.isEmpty()))) {
      throw new IllegalArgumentException(
          method
              + " needs the smoothness, or else "
              + (method == Method.APBM ? "rho and beta." : "rho."));
    }
    return PaperSetting.of(
            PaperMethod.valueOf(method.name()), smoothness.orElse(Double.NaN), rho, beta)
        .algorithm(essential, Penalty.NONE);
  }

  private static void require(boolean holds, String name, Number value, String range) {
    if (!holds) {
      throw new IllegalArgumentException(name + " is " + value + ". It must be " + range + ".");
    }
  }
}
