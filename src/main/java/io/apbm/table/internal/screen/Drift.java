package io.apbm.table.internal.screen;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Spread;
import io.apbm.table.internal.profile.TableProfile;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the columns to be scored that have moved far from their {@link Baseline}. */
public final class Drift {
  /** The least change in a share of the rows that counts as far. */
  private static final double FAR_SHARE = 0.3;

  /**
   * The same for a mean, in the training rows' standard deviations, and for a size, in doublings.
   */
  private static final double FAR = 2;

  /** The standard errors that few rows may stray by chance. */
  private static final double CHANCE = 4;

  /** With fewer rows, one outlier could carry the mean. */
  private static final int ROWS_OF_A_MEAN = 30;

  private Drift() {}

  /** How the column has moved, if it has. */
  public static Optional<String> of(
      Input input, int index, TableProfile profile, @Nullable Baseline baseline) {
    if (baseline == null) {
      return Optional.empty();
    }
    if (input instanceof Input.Vectors) {
      return ofSizes(profile.vector(index).spread.exponents, baseline.magnitude());
    }
    ColumnProfile column = profile.column(index);
    long missing =
        input instanceof Input.Numbers ? column.missingNumbers() : column.missing.count();
    if (isMostly(missing, column.rows(), baseline.missingShare())) {
      return Optional.of(
          "it is missing in %s of the rows, against %s."
              .formatted(
                  percent((double) missing / column.rows()), percent(baseline.missingShare())));
    }
    if (input instanceof Input.Numbers number) {
      NumberProfile values = column.numbers(number.decimal());
      Baseline.Amounts trained = baseline.amounts();
      // A constant has no coefficient, and so may be anything.
      return trained == null || trained.min() == trained.max() || column.numbers == 0
          ? Optional.empty()
          : ofMean(values.mean, column.numbers, trained)
              .or(() -> ofSizes(values.spread.exponents, baseline.magnitude()));
    }
    return isMostly(column.unseen.count(), column.present(), 1 - baseline.knownShare())
        ? Optional.of(
            "most of its rows have values that training saw rarely or never, such as "
                + Text.quote(column.unseen.text())
                + ". Check how it is coded.")
        : Optional.empty();
  }

  private static boolean isMostly(long some, long rows, double expected) {
    double error = Math.sqrt(Math.max(0, expected * (1 - expected)) / rows);
    return 2 * some > rows && (double) some / rows > expected + Math.max(FAR_SHARE, CHANCE * error);
  }

  private static Optional<String> ofMean(double mean, long rows, Baseline.Amounts trained) {
    double margin = trained.max() / 4 - trained.min() / 4;
    boolean outside = mean < trained.min() - margin || mean > trained.max() + margin;
    boolean shifted =
        rows >= ROWS_OF_A_MEAN
            && trained.deviation() > 0
            && Math.abs(mean - trained.mean())
                > trained.deviation() * (FAR + CHANCE / Math.sqrt((double) rows));
    return outside || shifted
        ? Optional.of(
            "its mean is %s, where training had %s, from %s to %s. Check its units."
                .formatted(
                    Text.number(mean, 4),
                    Text.number(trained.mean(), 4),
                    Text.number(trained.min(), 4),
                    Text.number(trained.max(), 4)))
        : Optional.empty();
  }

  /** Other units leave a mean near 0 where it is. */
  private static Optional<String> ofSizes(
      Spread.Moments seen, Baseline.@Nullable Magnitude trained) {
    if (trained == null || seen.count() == 0) {
      return Optional.empty();
    }
    double shift = seen.mean() - trained.mean();
    return Math.abs(shift) > FAR + CHANCE * trained.deviation() / Math.sqrt((double) seen.count())
        ? Optional.of(
            "its values are about %s times %s. Check its units."
                .formatted(
                    Text.number(Math.pow(2, Math.abs(shift)), 1), shift > 0 ? "larger" : "smaller"))
        : Optional.empty();
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }
}
