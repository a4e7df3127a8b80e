package io.apbm.table.internal.rules;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.Concern;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.screen.Drift;
import io.apbm.table.internal.screen.Stability;
import java.util.ArrayList;
import java.util.List;

/** Compares the rows to be scored with those of training, and warns of what has moved. */
final class Shifts {
  private Shifts() {}

  /** From the counts of a {@link BinCounter}. The score comes first. */
  static List<Stability> of(
      Model model, List<Placed> inputs, TableProfile profile, double[][] counts, Notes notes) {
    List<Stability> all = new ArrayList<>();
    boolean isCounted = counts.length > 0 && profile.rows() > 0;
    for (int at = 0; at < inputs.size(); at++) {
      Input input = inputs.get(at).input();
      Baseline baseline = model.schema().baselines().get(input.name());
      String change = "";
      Concern concern = Concern.Kind.COLUMN_DRIFT.in(input.name());
      if (baseline != null && baseline.bins() == null) {
        change = Drift.of(input, inputs.get(at).column(), profile, baseline);
      } else if (baseline != null && baseline.bins() != null && isCounted) {
        Stability own = Stability.ofColumn(input, baseline.bins(), counts[at], profile.rows());
        all.add(own);
        concern = concern.at(own.index());
        // A constant has no coefficient, and so may be anything.
        boolean isConstant =
            baseline.amounts() != null
                && baseline.amounts().min() == baseline.amounts().max()
                && baseline.missingShare() == 0;
        change = own.moved() && !isConstant ? own.change() : "";
      }
      if (!change.isEmpty()) {
        notes.warn(concern, "'{}' is far from training: {}", input.name(), change);
      }
    }
    if (model.scores() != null && isCounted) {
      all.add(
          0,
          Stability.ofScore(
              model.schema().classes(), model.scores(), counts[inputs.size()], profile.rows()));
      if (all.get(0).moved()) {
        notes.warn(
            Concern.Kind.SCORE_DRIFT.alone().at(all.get(0).index()),
            "The score is far from training: {}",
            all.get(0).change());
      }
    }
    return all;
  }
}
