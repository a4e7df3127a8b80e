package io.apbm.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.DenseBlock;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.MultiCutModel;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.ProximalTerm;
import io.apbm.optim.internal.model.Trial;
import io.apbm.optim.internal.model.TwoCutModel;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BundleModelTest {
  private static final double RHO = 0.3;
  private static final double ROUNDING = 1e-9;

  private static Cut cut(TestFunction function, double[] x) {
    double[] gradient = new double[x.length];
    return new Cut(x, function.f().evaluate(x, gradient), gradient);
  }

  private static double valueOf(BundleModel model, double[] x) {
    return model.cuts().stream().mapToDouble(cut -> cut.at(x)).max().orElseThrow();
  }

  @ParameterizedTest
  @MethodSource({"io.apbm.optim.TestFunction#smooth", "io.apbm.optim.TestFunction#nonsmooth"})
  void assumption1HoldsAlsoAfterCutsAreDropped(TestFunction function) {
    for (int size : new int[] {0, 2, 3, 6}) {
      BundleModel model = size == 0 ? new TwoCutModel() : new MultiCutModel(size);
      Random random = new Random(size);
      Cut centre = cut(function, function.start());
      for (int step = 0; step < 36; step++) {
        if (step % 12 == 0) {
          centre = cut(function, random.doubles(function.start().length, -2, 2).toArray());
          model.moveTo(centre);
        }
        double[] y = centre.point();
        Trial trial =
            model.minimise(new ProximalTerm(centre, RHO, Metric.euclidean(), Penalty.NONE));
        double[] z = trial.point();
        Cut aggregate = new Cut(z, valueOf(model, z), Vec.scaled(RHO, Vec.minus(y, z)));
        // The mix meets the model at its own proximal point only if that point is the minimiser.
        double precision = 1e-7 * (1 + trial.promised());
        assertThat(trial.aggregate().value()).isCloseTo(aggregate.value(), within(precision));
        Cut newest = cut(function, z);
        model.add(newest);
        assertThat(model.cuts()).hasSizeLessThanOrEqualTo(Math.max(2, size));
        for (int probe = 0; probe < 20; probe++) {
          double[] x = Vec.plus(z, Math.pow(0.5, probe), random.doubles(z.length, -5, 5).toArray());
          assertThat(valueOf(model, x))
              .isLessThanOrEqualTo(function.value(x) + ROUNDING)
              .isGreaterThanOrEqualTo(newest.at(x))
              .isGreaterThanOrEqualTo(aggregate.at(x) - precision);
        }
      }
    }
  }

  /** With H = [[2, 1], [1, 2]], the second coordinate stops at its bound and the third at zero. */
  @Test
  void l1TermsAndBoundsStayExactInTheSubproblem() {
    double none = Double.POSITIVE_INFINITY;
    Metric metric =
        new BlockMetric(
            List.of(new DenseBlock(new int[] {0, 1}, new double[][] {{2, 1}, {1, 2}})),
            new double[] {1, 1, 4},
            true,
            1);
    Penalty penalty =
        new Penalty(
            new double[] {1, 0, 3},
            new double[] {-none, -none, -none},
            new double[] {none, 0.5, none});
    double[] slope = {-5, -9, 2};
    Cut centre = new Cut(new double[] {0, 0, 0.1}, 0, slope);
    Trial trial = new ProximalTerm(centre, 1, metric, penalty).minimiseWith(slope, 0);
    assertThat(trial.point()[0]).isCloseTo((5 - 1 - 0.5) / 2, within(1e-14));
    assertThat(trial.point()[1]).isEqualTo(0.5);
    assertThat(trial.point()[2]).isZero();
  }
}
