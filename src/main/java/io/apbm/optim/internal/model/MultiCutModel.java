package io.apbm.optim.internal.model;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bundle of cuts that outlives the outer steps. When it is full, a cut with no weight in the last
 * subproblem is dropped; if all have weight, the aggregate cut replaces the two oldest.
 */
public final class MultiCutModel implements BundleModel {
  private final int capacity;

  /** Oldest first. */
  private final List<Cut> cuts = new ArrayList<>();

  /** The mix of the cuts that gave the last trial, and from which the next search starts. */
  private final List<Double> weights = new ArrayList<>();

  private @Nullable Cut aggregate;

  public MultiCutModel(int capacity) {
    this.capacity = capacity;
  }

  @Override
  public void moveTo(Cut centre) {
    if (!cuts.contains(centre)) {
      add(centre);
    }
    giveAllWeightTo(cuts.indexOf(centre));
    aggregate = centre;
  }

  @Override
  public Trial minimise(ProximalTerm term) {
    double[] start = weights.stream().mapToDouble(Double::doubleValue).toArray();
    Subproblem.Solution solution = Subproblem.of(cuts, term).solve(start);
    for (int i = 0; i < cuts.size(); i++) {
      weights.set(i, solution.weights()[i]);
    }
    aggregate = solution.trial().aggregate();
    return solution.trial();
  }

  @Override
  public void add(Cut cut) {
    if (cuts.size() == capacity && aggregate != null) {
      int idle = weights.indexOf(0.0);
      cuts.remove(Math.max(idle, 0));
      weights.remove(Math.max(idle, 0));
      if (idle < 0) {
        cuts.set(0, aggregate);
        giveAllWeightTo(0);
      }
    }
    cuts.add(cut);
    weights.add(0.0);
  }

  private void giveAllWeightTo(int index) {
    weights.replaceAll(weight -> 0.0);
    weights.set(index, 1.0);
  }

  @Override
  public List<Cut> cuts() {
    return List.copyOf(cuts);
  }
}
