package io.apbm.optim;

import static io.apbm.optim.TestFunction.MINIMUM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.adaptive.SearchingRho;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.MultiCutModel;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Trial;
import io.apbm.optim.internal.model.TwoCutModel;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.paper.ProximalStep;
import io.apbm.optim.internal.paper.RhoRule;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Problem;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.StoppingRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PaperClaimsTest {
  private static final String SMOOTH = "io.apbm.optim.TestFunction#smooth";
  private static final String NONSMOOTH = "io.apbm.optim.TestFunction#nonsmooth";
  private static final double ROUNDING = 1e-11;
  private static final List<Supplier<BundleModel>> MODELS =
      List.of(TwoCutModel::new, () -> new MultiCutModel(2), () -> new MultiCutModel(5));

  /** An outer step and the state after it. */
  private record Taken(Step step, State state) {
    double[] x() {
      return step.arrival().point();
    }

    int nullsSoFar() {
      return state.history().get(state.history().size() - 1).nullSteps();
    }
  }

  private static List<Taken> run(TestFunction function, Algorithm algorithm, int iterations) {
    List<Taken> steps = new ArrayList<>();
    Run.minimise(
        Problem.of(Oracle.of(function.f()::evaluate)),
        algorithm,
        new Limits(StoppingRule.NEVER, iterations, 20_000),
        new Observer() {
          @Override
          public void onStep(Step step, Supplier<State> state) {
            steps.add(new Taken(step, state.get()));
          }
        },
        State.startingAt(function.start()));
    assertThat(steps).isNotEmpty();
    return steps;
  }

  private interface Claim {
    void check(List<Taken> steps, double rho, double beta);
  }

  /** Runs the accelerated PBM on the edge of the theorem's range, for several c and each model. */
  private static void forAdmissibleRuns(TestFunction function, Claim claim) {
    for (double c : new double[] {0.5, 1, 9, 100}) {
      double rho = function.smoothness() / c;
      double beta = (c + 2 * Math.sqrt(c) + 2) / (c + 2 * Math.sqrt(c) + 3);
      for (Supplier<BundleModel> model : MODELS) {
        claim.check(run(function, Algorithm.apbm(model.get(), rho, beta), 40), rho, beta);
      }
    }
  }

  private static void assertAcceleratedRate(TestFunction function, List<Taken> steps, double rho) {
    double distance = function.distance(function.start());
    for (int k = 1; k <= steps.size(); k++) {
      assertThat(function.value(steps.get(k - 1).x()) - MINIMUM)
          .isLessThanOrEqualTo(2 * rho * distance * distance / k / k);
    }
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void theorem1BoundsTheGapAtEveryStep(TestFunction function) {
    forAdmissibleRuns(function, (steps, rho, beta) -> assertAcceleratedRate(function, steps, rho));
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void lemma1BoundsTheInnerLoop(TestFunction function) {
    forAdmissibleRuns(
        function,
        (steps, rho, beta) -> {
          int before = 0;
          for (Taken taken : steps) {
            assertThat(taken.nullsSoFar() - before + 1.0)
                .isLessThanOrEqualTo(Theorem.innerStepBound(function.smoothness(), rho, beta));
            before = taken.nullsSoFar();
          }
        });
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void everyAcceptedStepIsAnAhpeStep(TestFunction function) {
    forAdmissibleRuns(
        function,
        (steps, rho, beta) -> {
          for (Taken taken : steps) {
            double[] y = taken.step().centre().point();
            double[] x = taken.x();
            double epsilon = taken.step().error();
            assertThat(2 * epsilon)
                .isLessThanOrEqualTo(rho * Math.pow(TestFunction.distance(x, y), 2) + ROUNDING);
            // Propositions 2 and 3: rho (y - x) is an epsilon-subgradient, with epsilon bounded.
            Cut inexact = new Cut(x, function.value(x) - epsilon, Vec.scaled(rho, Vec.minus(y, x)));
            assertThat(inexact.at(function.minimiser())).isLessThanOrEqualTo(MINIMUM + ROUNDING);
            assertThat(epsilon)
                .isLessThanOrEqualTo(
                    (1 - beta) / beta * (function.value(y) - function.value(x)) + ROUNDING);
          }
        });
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void thePotentialNeverRises(TestFunction function) {
    forAdmissibleRuns(
        function,
        (steps, rho, beta) -> {
          double before = rho / 2 * Math.pow(function.distance(function.start()), 2);
          for (Taken taken : steps) {
            var momentum = taken.state().momentum();
            double potential =
                momentum.total() * (function.value(momentum.x()) - MINIMUM)
                    + rho / 2 * Math.pow(function.distance(momentum.z()), 2);
            assertThat(potential).isLessThanOrEqualTo(before + momentum.total() * ROUNDING);
            before = potential;
          }
        });
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void proposition1GivesTheIteratesOfAgd(TestFunction function) {
    double m = function.smoothness();
    List<Taken> bundle = run(function, Algorithm.apbm(new TwoCutModel(), m, 0.5), 30);
    List<Taken> agd = run(function, Algorithm.agd(m), 30);
    // Algorithm 3, written out.
    double[] x = function.start();
    double[] z = function.start();
    double total = 0;
    for (int k = 0; k < 30; k++) {
      double a = (1 + Math.sqrt(1 + 4 * total)) / 2;
      double[] y = new double[x.length];
      for (int j = 0; j < y.length; j++) {
        y[j] = (total * x[j] + a * z[j]) / (total + a);
      }
      double[] gradient = new double[y.length];
      function.f().evaluate(y, gradient);
      for (int j = 0; j < y.length; j++) {
        x[j] = y[j] - gradient[j] / m;
        z[j] -= a * (y[j] - x[j]);
      }
      total += a;
      assertThat(agd.get(k).x()).containsExactly(x, within(1e-12));
      assertThat(bundle.get(k).x()).containsExactly(agd.get(k).x());
      assertThat(bundle.get(k).nullsSoFar()).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource(SMOOTH)
  void gradientDescentKeepsItsRate(TestFunction function) {
    double m = function.smoothness();
    List<Taken> steps = run(function, Algorithm.gradientDescent(m), 50);
    for (int k = 1; k <= steps.size(); k++) {
      assertThat(function.value(steps.get(k - 1).x()) - MINIMUM)
          .isLessThanOrEqualTo(m * Math.pow(function.distance(function.start()), 2) / (2 * k));
    }
  }

  @ParameterizedTest
  @MethodSource({SMOOTH, NONSMOOTH})
  void theSingleAndTheDoubleLoopGiveTheSameCentres(TestFunction function) {
    for (Supplier<BundleModel> model : MODELS) {
      List<Taken> single = run(function, Algorithm.classicalPbm(model.get(), 2, 0.6), 8);
      List<Taken> twofold = run(function, Algorithm.pbm(model.get(), RhoRule.fixed(2), 0.6), 8);
      assertThat(single.stream().map(Taken::x).toArray())
          .isEqualTo(twofold.stream().map(Taken::x).toArray());
    }
  }

  @ParameterizedTest
  @MethodSource(NONSMOOTH)
  void pbmConvergesWithoutSmoothness(TestFunction function) {
    for (Algorithm algorithm :
        List.of(
            Algorithm.pbm(new MultiCutModel(30), RhoRule.fixed(1), 0.5),
            Algorithm.pbm(new MultiCutModel(30), new SearchingRho(1000), 0.1))) {
      List<Taken> steps = run(function, algorithm, 300);
      assertThat(function.value(steps.get(steps.size() - 1).x())).isCloseTo(MINIMUM, within(1e-8));
    }
    List<Taken> twoCuts =
        run(function, Algorithm.pbm(new TwoCutModel(), RhoRule.fixed(5), 0.3), 20);
    assertThat(function.value(twoCuts.get(twoCuts.size() - 1).x()))
        .isCloseTo(MINIMUM, within(0.05 * function.value(function.start())));
  }

  /** Theorem 2 holds without smoothness: the exact proximal step of a weighted 1-norm shrinks. */
  @Test
  void anExactStepGivesTheAcceleratedProximalPointMethod() {
    double[] minimiser = {4, -7, 0.5};
    double rho = 30;
    ConvexFunction norm =
        (x, gradient) -> {
          Arrays.setAll(gradient, j -> Math.signum(x[j] - minimiser[j]));
          return MINIMUM + Vec.dot(gradient, Vec.minus(x, minimiser));
        };
    TestFunction function = new TestFunction("1-norm", norm, minimiser, Double.NaN);
    ProximalStep exact =
        (centre, run, lookAhead) -> {
          double[] y = centre.point();
          double[] slope = new double[y.length];
          Arrays.setAll(slope, j -> Vec.clamp(rho * (y[j] - minimiser[j]), -1, 1));
          double[] x = Vec.plus(y, -1 / rho, slope);
          Cut cut = new Cut(x, function.value(x), slope);
          Trial trial =
              new Trial(cut, centre.value() - cut.at(y), Vec.dot(slope, slope) / rho, rho);
          return run.attempt(centre, trial, lookAhead);
        };
    List<Taken> steps = run(function, Algorithm.aHpe(exact), 100);
    assertAcceleratedRate(function, steps, rho);
    // Without momentum, steps of 1/30 would need 210 iterations to cover a distance of 7.
    assertThat(steps.get(steps.size() - 1).x()).containsExactly(minimiser, within(1e-9));
  }

  @Test
  void theTheoremsRangeAndBoundsHaveTheirClosedForms() {
    assertThat(Theorem.smallestBeta(1, 1)).isCloseTo(5.0 / 6, within(1e-15));
    assertThat(Theorem.smallestBeta(1, 0.25)).isCloseTo(10.0 / 11, within(1e-15));
    assertThat(Theorem.smallestRho(1, 10.0 / 11)).isCloseTo(0.25, within(1e-14));
    assertThat(Theorem.smallestRho(1, 0.6)).isInfinite();
    assertThat(Theorem.smallestRho(1, 0.1)).isInfinite();
    assertThat(Theorem.admits(1, 0.25, 10.0 / 11)).isTrue();
    assertThat(Theorem.admits(1, 0.25, 0.9)).isFalse();
    assertThat(Theorem.gapBound(2, 3, 6)).isEqualTo(1);
    assertThat(Theorem.innerStepBound(1, 1, 0.5)).isEqualTo(512);
    assertThat(Theorem.totalStepBound(1, 1, 0.5, 3, 0.5)).isEqualTo(512 * 6);
  }
}
