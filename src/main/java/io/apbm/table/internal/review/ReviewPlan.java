package io.apbm.table.internal.review;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Effect;
import io.apbm.rdd.internal.aggregate.Tally;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link ReviewTally} must know of a model.
 *
 * @param parts one for each effect; none if there is nothing to learn from the rows, or too much to
 *     hold
 * @param stride one row in so many has its contributions worked out
 */
public record ReviewPlan(
    Classifier classifier, int classes, List<Part> parts, int stride, String offset)
    implements Serializable {
  /** Terms times classes. */
  private static final int MOST_NUMBERS = 1 << 22;

  /** The contributions that are worked out, which are those of at least so many rows. */
  private static final long CONTRIBUTIONS = 5_000_000;

  private static final long FEWEST_ROWS = 20_000;

  /**
   * One effect.
   *
   * @param countsRows whether the rows are counted at each of its terms
   * @param centre for a line, the mean of its number; else 0
   * @param deviation of that number, if it is to be tested for a curve; else 0
   * @param hasGaps whether a number at the centre is one that was missing
   */
  record Part(int size, boolean countsRows, double centre, double deviation, boolean hasGaps)
      implements Serializable {}

  /** For so many training rows. The offset is a column's name, or empty. */
  public static ReviewPlan of(Model model, long rows, boolean testsLines, String offset) {
    Schema schema = model.schema();
    List<Part> parts = new ArrayList<>();
    for (Effect effect : schema.effects()) {
      Baseline baseline = schema.baselines().get(effect.name());
      Baseline.Amounts amounts = amountsOfLine(effect, schema);
      boolean tested = testsLines && !effect.name().equals(offset);
      parts.add(
          amounts == null || baseline == null
              ? new Part(effect.size(), !effect.axes().isEmpty(), 0, 0, false)
              : new Part(
                  1,
                  false,
                  effect.fill(),
                  tested ? amounts.deviation() : 0,
                  baseline.missingShare() > 0));
    }
    boolean isOneVector =
        parts.size() == 1 && !parts.get(0).countsRows() && parts.get(0).size() > 1;
    boolean skips =
        (isOneVector && testsLines)
            || (long) schema.termCount() * schema.classes().size() > MOST_NUMBERS;
    long sampled = Math.max(FEWEST_ROWS, CONTRIBUTIONS / parts.size() / model.classifier().rows());
    return new ReviewPlan(
        model.classifier(),
        schema.classes().size(),
        skips ? List.of() : parts,
        (int) Math.min(Integer.MAX_VALUE, 1 + rows / sampled),
        offset);
  }

  /** Null unless the effect is one number as it is. */
  static Baseline.@Nullable Amounts amountsOfLine(Effect effect, Schema schema) {
    Baseline baseline = schema.baselines().get(effect.name());
    return baseline == null || Double.isNaN(effect.fill()) ? null : baseline.amounts();
  }

  public Tally.Factory<ReviewTally> tallies() {
    return () -> new ReviewTally(this);
  }
}
