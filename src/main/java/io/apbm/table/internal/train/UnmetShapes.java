package io.apbm.table.internal.train;

import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import io.apbm.table.internal.review.Review;
import io.apbm.table.internal.rules.EffectOptions;
import io.apbm.table.internal.rules.Notes;
import java.util.List;

/** Warns where the rows do not bear out what the options say of a column, as after a slip. */
final class UnmetShapes {
  /** In log-odds. */
  private static final double FLAT = 1e-9;

  private UnmetShapes() {}

  static void warn(Review review, EffectOptions asked, List<String> classes, Notes notes) {
    for (EffectView view : review.effects()) {
      if (view.axes().size() == 1 && view.axes().get(0) instanceof Axis.OfNumber axis) {
        Knots knots = axis.knots();
        int direction = asked.direction(axis.name());
        double[] values = view.values()[0];
        if (direction != 0 && Math.abs(values[knots.amounts() - 1] - values[0]) < FLAT) {
          notes.warn(
              Concern.Kind.FLAT_EFFECT.in(axis.name()),
              (direction > 0 ? "--increasing" : "--decreasing")
                  + " leaves '{}' flat: the odds of '{}' do not go that way. If you meant the other class, give it in --positive-label.",
              axis.name(),
              classes.get(1));
        }
        for (int node = knots.amounts(); node < knots.missing(); node++) {
          if (view.rows(node) == 0) {
            notes.warn(
                Concern.Kind.UNUSED_CODE.in(axis.name()).at(knots.valueAt(node)),
                "--special-codes: no training row has {} in '{}', so it scores as the average.",
                Text.exact(knots.valueAt(node)),
                axis.name());
          }
        }
      }
    }
  }
}
