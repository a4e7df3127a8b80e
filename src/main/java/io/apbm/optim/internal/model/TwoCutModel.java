package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The paper's essential model: the newest cut and the aggregate, minimised in closed form. */
public final class TwoCutModel implements BundleModel {
  private List<Cut> cuts = List.of();
  private @Nullable Cut aggregate;

  @Override
  public void moveTo(Cut centre) {
    cuts = List.of(centre);
    aggregate = null;
  }

  @Override
  public Trial minimise(ProximalTerm term) {
    Cut centre = term.centre();
    Cut old = cuts.get(0);
    Cut newest = cuts.get(cuts.size() - 1);
    double oldSlack = Math.max(0, centre.value() - old.at(centre.point()));
    double newSlack = Math.max(0, centre.value() - newest.at(centre.point()));
    // The dual is a parabola in the newest cut's weight.
    double[] turn = Vec.minus(newest.slope(), old.slope());
    double[] solved = term.metric().factored().orElseThrow().solve(turn);
    double rise = term.rho() * (oldSlack - newSlack) - Vec.dot(solved, old.slope());
    double weight = rise > 0 ? Math.min(1, rise / Vec.dot(solved, turn)) : 0;
    Trial trial =
        term.minimiseWith(
            Vec.plus(old.slope(), weight, turn), oldSlack + weight * (newSlack - oldSlack));
    aggregate = trial.aggregate();
    return trial;
  }

  @Override
  public void add(Cut cut) {
    cuts = aggregate == null ? List.of(cut) : List.of(aggregate, cut);
  }

  @Override
  public List<Cut> cuts() {
    return cuts;
  }
}
