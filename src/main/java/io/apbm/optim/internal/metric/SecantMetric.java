package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A metric after one BFGS update for each secant pair, oldest first. */
public final class SecantMetric implements FactoredMetric {
  private final FactoredMetric base;
  private final List<SecantPair> pairs;
  private @Nullable FactoredMetric unrolled;

  public SecantMetric(FactoredMetric base, List<SecantPair> pairs) {
    this.base = base;
    this.pairs = List.copyOf(pairs);
  }

  @Override
  public double[] solve(double[] v) {
    return twoLoops(v, base::solve);
  }

  /** Exact if the pairs' steps moved only these coordinates, as they do once the zeros settle. */
  @Override
  public double[] solveOn(int[] free, double[] v) {
    return twoLoops(v, rest -> base.solveOn(free, rest));
  }

  /** Counts what each update adds, and not what it removes, which would take the unrolled form. */
  @Override
  public double squaredLengthBound(double[] v) {
    double[] products = Vec.dots(pairs.stream().map(SecantPair::change).toList(), v);
    double bound = base.squaredLengthBound(v);
    for (int i = 0; i < products.length; i++) {
      bound += products[i] * products[i] / pairs.get(i).curvature();
    }
    return bound;
  }

  /** The two-loop recursion of L-BFGS, with each update fused with the next inner product. */
  private double[] twoLoops(double[] v, UnaryOperator<double[]> initialInverse) {
    int last = pairs.size() - 1;
    double[] rest = v.clone();
    double[] shares = new double[pairs.size()];
    double product = last < 0 ? 0 : Vec.dot(pairs.get(last).step(), rest);
    for (int i = last; i >= 0; i--) {
      SecantPair pair = pairs.get(i);
      shares[i] = product / pair.curvature();
      product = addThenDot(rest, -shares[i], pair.change(), i > 0 ? pairs.get(i - 1).step() : rest);
    }
    double[] x = initialInverse.apply(rest);
    product = last < 0 ? 0 : Vec.dot(pairs.get(0).change(), x);
    for (int i = 0; i <= last; i++) {
      SecantPair pair = pairs.get(i);
      product =
          addThenDot(
              x,
              shares[i] - product / pair.curvature(),
              pair.step(),
              i < last ? pairs.get(i + 1).change() : x);
    }
    return x;
  }

  /** {@code sum += factor * x}, and then {@code sum . next}. */
  private static double addThenDot(double[] sum, double factor, double[] x, double[] next) {
    return ParallelLoops.sum(
        sum.length,
        (from, to) -> {
          Arithmetic.BEST.addScaled(factor, x, from, sum, from, to - from);
          return Arithmetic.BEST.dot(sum, from, next, from, to - from);
        });
  }

  @Override
  public double[] times(double[] v) {
    return unrolled().times(v);
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return unrolled().restrictedTo(coordinates);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return unrolled().terms(dimension);
  }

  private FactoredMetric unrolled() {
    if (unrolled == null) {
      List<double[]> images = pairs.stream().map(pair -> base.times(pair.step())).toList();
      unrolled = new LowRankMetric(base, LowRank.ofBfgs(pairs, images));
    }
    return unrolled;
  }
}
