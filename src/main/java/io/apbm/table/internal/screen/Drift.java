package io.apbm.table.internal.screen;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Spread;
import io.apbm.table.internal.profile.TableProfile;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a column has moved far from a {@link Baseline} that has no bins for its {@link
 * Stability}.
 */
public final class Drift {
  /** The least change in a share of the rows that counts as far. */
  private static final double FAR_SHARE = 0.3;

  /** The same for a mean, in training's standard deviations, and for a size, in doublings. */
  private static final double FAR = 2;

  /** The standard errors that few rows may stray by chance. */
  private static final double CHANCE = 4;

  /** With fewer rows, one outlier could carry the mean. */
  private static final int ROWS_OF_A_MEAN = 30;

  private Drift() {}

  /** How the column has moved; empty if it has not. */
  public static String of(Input input, int index, TableProfile profile, Baseline baseline) {
    if (input instanceof Input.Vectors) {
      return ofSizes(profile.vector(index).spread.exponents, baseline.magnitude());
    }
    ColumnProfile column = profile.column(index);
    long missing =
        input instanceof Input.Numbers ? column.missingNumbers() : column.missing.count();
    if (isMostly(missing, column.rows(), baseline.missingShare())) {
      return "it is missing in %s%% of the rows, against %s%%."
          .formatted(
              Math.round(100.0 * missing / column.rows()),
              Math.round(100 * baseline.missingShare()));
    }
    if (input instanceof Input.Numbers number) {
      Baseline.Amounts trained = baseline.amounts();
      // A constant has no coefficient, and so may be anything.
      if (trained == null || trained.min() == trained.max() || column.numbers == 0) {
        return "";
      }
      NumberProfile values = column.numbers(number.decimal());
      String moved = ofMean(values.mean, column.numbers, trained);
      return moved.isEmpty() ? ofSizes(values.spread.exponents, baseline.magnitude()) : moved;
    }
    String unknown =
        "most of its rows have values that training saw rarely or never, such as %s. Check how it is coded.";
    boolean isFar = isMostly(column.unseen.count(), column.present(), 1 - baseline.knownShare());
    return isFar ? unknown.formatted(Text.quote(column.unseen.text())) : "";
  }

  private static boolean isMostly(long some, long rows, double expected) {
    double error = Math.sqrt(Math.max(0, expected * (1 - expected)) / rows);
    return 2 * some > rows && (double) some / rows > expected + Math.max(FAR_SHARE, CHANCE * error);
  }

  private static String ofMean(double mean, long rows, Baseline.Amounts trained) {
    double margin = trained.max() / 4 - trained.min() / 4;
    boolean outside = mean < trained.min() - margin || mean > trained.max() + margin;
    double far = trained.deviation() * (FAR + CHANCE / Math.sqrt((double) rows));
    boolean shifted = rows >= ROWS_OF_A_MEAN && far > 0 && Math.abs(mean - trained.mean()) > far;
    DoubleStream figures = DoubleStream.of(mean, trained.mean(), trained.min(), trained.max());
    String moved = "its mean is %s, where training had %s, from %s to %s. Check its units.";
    return outside || shifted
        ? moved.formatted(figures.mapToObj(figure -> Text.number(figure, 4)).toArray())
        : "";
  }

  /** Other units leave a mean near 0 where it is. */
  private static String ofSizes(Spread.Moments seen, Baseline.@Nullable Magnitude trained) {
    if (trained == null || seen.count() == 0) {
      return "";
    }
    double shift = seen.mean() - trained.mean();
    return Math.abs(shift) > FAR + CHANCE * trained.deviation() / Math.sqrt((double) seen.count())
        ? "its values are about %s times %s. Check its units."
            .formatted(
                Text.number(Math.pow(2, Math.abs(shift)), 1), shift > 0 ? "larger" : "smaller")
        : "";
  }
}
