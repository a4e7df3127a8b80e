package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A metric after one BFGS update for each secant pair, oldest first. */
public final class SecantMetric implements Metric {
  private final Metric base;
  private final List<SecantPair> pairs;
  private @Nullable Metric unrolled;

  public SecantMetric(Metric base, List<SecantPair> pairs) {
    this.base = base;
    this.pairs = List.copyOf(pairs);
  }

  @Override
  public double[] solve(double[] v) {
    double[] rest = v.clone();
    double[] shares = new double[pairs.size()];
    for (int i = pairs.size() - 1; i >= 0; i--) {
      SecantPair pair = pairs.get(i);
      shares[i] = Vec.dot(pair.step(), rest) / pair.curvature();
      Vec.addTo(rest, -shares[i], pair.change());
    }
    double[] x = base.solve(rest);
    for (int i = 0; i < pairs.size(); i++) {
      SecantPair pair = pairs.get(i);
      Vec.addTo(x, shares[i] - Vec.dot(pair.change(), x) / pair.curvature(), pair.step());
    }
    return x;
  }

  @Override
  public double[] times(double[] v) {
    return unrolled().times(v);
  }

  @Override
  public Metric restrictedTo(int[] coordinates) {
    return unrolled().restrictedTo(coordinates);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return unrolled().terms(dimension);
  }

  @Override
  public boolean isFactored() {
    return base.isFactored();
  }

  @Override
  public int @Nullable [] workingSet() {
    return base.workingSet();
  }

  private Metric unrolled() {
    if (unrolled == null) {
      List<double[]> added = new ArrayList<>();
      List<double[]> removed = new ArrayList<>();
      for (SecantPair pair : pairs) {
        double[] image = new LowRankMetric(base, added, removed).times(pair.step());
        double before = Vec.dot(image, pair.step());
        if (before > 0) {
          removed.add(Vec.scaled(1 / Math.sqrt(before), image));
          added.add(Vec.scaled(1 / Math.sqrt(pair.curvature()), pair.change()));
        }
      }
      unrolled = new LowRankMetric(base, added, removed);
    }
    return unrolled;
  }
}
