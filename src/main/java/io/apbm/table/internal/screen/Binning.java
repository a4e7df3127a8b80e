package io.apbm.table.internal.screen;

import io.apbm.ml.internal.quality.EvaluationTally;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ScaleProfile;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.ValueHistogram;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Chooses the {@link Bins} of a column or a score, and counts the training rows in them. */
public final class Binning {
  private static final int BANDS = 10;
  private static final int MOST_LEVELS = 20;

  /** Of a histogram from which bands are chosen. */
  private static final int FEWEST_BINS = 32;

  private Binning() {}

  /** By column, in one job. */
  static Map<String, List<ValueHistogram.Bin>> valuesOfNumbers(
      Scan scan, List<Placed> inputs, MissingValues missing) {
    List<Placed> numbers =
        inputs.stream().filter(placed -> placed.input() instanceof Input.Numbers).toList();
    Knots none = new Knots(new double[0], true, new double[0]);
    List<Axis.Scale> axes =
        numbers.stream()
            .<Axis.Scale>map(placed -> new Axis.OfNumber((Input.Numbers) placed.input(), none))
            .toList();
    Map<String, List<ValueHistogram.Bin>> values = new HashMap<>();
    for (ValueHistogram histogram :
        ScaleProfile.of(scan, axes, new Readings(numbers, missing), FEWEST_BINS)) {
      values.put(axes.get(values.size()).name(), histogram.bins());
    }
    return values;
  }

  public static Bins ofScores(EvaluationTally.Scores scores, long rows) {
    List<ValueHistogram.Bin> values =
        scores.ranges().stream()
            .map(
                range ->
                    new ValueHistogram.Bin(
                        range.x(), scores.areSingle() ? range.y() : 0, range.y()))
            .toList();
    return ofNumbers(values, values.get(values.size() - 1).least(), 0, rows);
  }

  /**
   * Bands of about a tenth each, in which a value that holds a tenth stands alone. Two more are
   * empty, and begin a quarter of the range beyond it.
   */
  static Bins ofNumbers(
      List<ValueHistogram.Bin> values, double greatest, double missing, long rows) {
    double tenth = values.stream().mapToDouble(ValueHistogram.Bin::weight).sum() / BANDS;
    double least = values.get(0).least();
    double margin = greatest / 4 - least / 4;
    double[] edges = new double[values.size() + 1];
    double[] weights = new double[edges.length + 3];
    edges[0] = Math.max(-Double.MAX_VALUE, least - margin);
    int band = 1;
    double passed = 0;
    ValueHistogram.Bin last = null;
    for (ValueHistogram.Bin next : values) {
      // A little more, so that the rounding of weights decides no tie.
      if (last != null
          && (next.weight() >= tenth
              || Math.floor(passed / tenth + 1e-9)
                  > Math.floor((passed - last.weight()) / tenth + 1e-9))) {
        // Midway where that is possible, so that a float and its decimal form share a band.
        double midway = last.least() / 2 + next.least() / 2;
        edges[band++] =
            last.atLeast() == last.weight() && midway > last.least() ? midway : next.least();
      }
      weights[band] += next.weight();
      passed += next.weight();
      last = next;
    }
    edges[band] = Math.min(Double.MAX_VALUE, Math.nextUp(greatest + margin));
    weights[band + 3] = missing;
    return Bins.of(
        Arrays.copyOf(edges, band + 1), List.of(), Arrays.copyOf(weights, band + 4), rows);
  }

  /**
   * The commonest levels of at least so many rows. Of the values, the known share is expected among
   * new rows.
   */
  static Bins ofLevels(
      Input.Categories input, ColumnProfile column, double knownShare, int leastRows, long rows) {
    Levels lookup = input.lookup();
    List<String> names = input.all();
    double[] byLevel = new double[names.size()];
    double present = 0;
    for (var value : column.values.counts().entrySet()) {
      int found = lookup.indexOf(value.getKey(), column.typed);
      present += value.getValue().training;
      if (found != Levels.UNKNOWN) {
        byLevel[found] += value.getValue().training;
      }
    }
    int[] commonest =
        IntStream.range(0, byLevel.length)
            .filter(level -> column.copies(byLevel[level]) >= leastRows)
            .boxed()
            .sorted(Comparator.comparingDouble(level -> -byLevel[level]))
            .limit(MOST_LEVELS)
            .mapToInt(level -> level)
            .toArray();
    double[] weights = Vec.pick(byLevel, commonest);
    double rest = present - Arrays.stream(weights).sum();
    rest = rest > 1e-9 * present ? rest : 0;
    double unseen = Math.min(rest, (1 - knownShare) * present);
    return Bins.of(
        new double[0],
        Arrays.stream(commonest).mapToObj(names::get).toList(),
        ArrayUtils.addAll(weights, rest - unseen, unseen, column.missingInTraining),
        rows);
  }

  /** For a column whose values are only known, unseen or missing. */
  static Bins ofShares(double knownShare, double missingShare, long rows) {
    double present = 1 - missingShare;
    return new Bins(
        new double[0],
        List.of(),
        new double[] {knownShare * present, (1 - knownShare) * present, missingShare},
        rows);
  }
}
