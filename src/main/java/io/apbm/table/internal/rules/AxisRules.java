package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.effect.TimePart;
import io.apbm.table.internal.profile.ScaleProfile;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.ValueHistogram;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The axes of a table's numbers and times: for their curves, and for the pairs that they may join.
 *
 * @param spikes by axis, how many of its codes were found and not declared
 */
record AxisRules(List<Axis.Scale> axes, Map<Axis, Integer> spikes) {
  private static final Knots WEEKDAYS =
      new Knots(new double[] {1, 2, 3, 4, 5, 6}, true, new double[0]);

  /** Of a histogram from which knots are chosen. */
  private static final int FEWEST_BINS = 256;

  /** One job. */
  static AxisRules of(Scan scan, Readings readings, Kind.Offer offer, EffectOptions asked) {
    List<Axis.Scale> wanted =
        offer.inputs().stream()
            .filter(input -> !input.name().equals(offer.offset()))
            .flatMap(input -> wanted(input, asked))
            .toList();
    List<ValueHistogram> histograms = ScaleProfile.of(scan, wanted, readings, FEWEST_BINS);
    AxisRules rules = new AxisRules(new ArrayList<>(), new HashMap<>());
    for (int at = 0; at < wanted.size(); at++) {
      KnotRules values = new KnotRules(histograms.get(at).bins());
      if (wanted.get(at) instanceof Axis.OfTime time) {
        rules.add(time, values);
      } else {
        rules.add(wanted.get(at), values, asked);
      }
    }
    return rules;
  }

  /** With no knots yet. */
  private static Stream<Axis.Scale> wanted(Input input, EffectOptions asked) {
    Knots none = new Knots(new double[0], true, asked.codes(input.name()));
    if (input instanceof Input.Times times) {
      return Stream.of(TimePart.values())
          .filter(part -> part != TimePart.TREND || asked.hasTrend(input.name()))
          .map(part -> new Axis.OfTime(times, part, none));
    }
    return input instanceof Input.Numbers numbers
            && (asked.isCurve(input.name()) || asked.mayJoinAPair(input.name()))
        ? Stream.of(new Axis.OfNumber(numbers, none))
        : Stream.empty();
  }

  private void add(Axis.Scale axis, KnotRules values, EffectOptions asked) {
    String column = axis.input().name();
    boolean steps = asked.hasSteps(column);
    double[] given = asked.knots(column);
    double[] at = given.length > 0 ? given : steps ? values.edges() : values.knots();
    // A spike would break a shape that the user has asked for.
    double[] found =
        given.length > 0 || steps || asked.direction(column) != 0 ? new double[0] : values.spikes();
    axes.add(axis.with(new Knots(at, steps, ArrayUtils.addAll(asked.codes(column), found))));
    spikes.put(axes.get(axes.size() - 1), found.length);
  }

  /**
   * A part that never changes, as the hour of plain dates, is left out, unless the column has no
   * other.
   */
  private void add(Axis.OfTime axis, KnotRules values) {
    boolean isWeekday = axis.part() == TimePart.WEEKDAY;
    long distinct =
        values.bins().stream()
            .mapToDouble(bin -> isWeekday ? Math.floor(bin.least()) : bin.least())
            .distinct()
            .count();
    boolean hasOther = axes.stream().anyMatch(other -> other.input().equals(axis.input()));
    // Within one day the season would only repeat the hour.
    boolean repeats =
        axis.part() == TimePart.SEASON
            && distinct > 1
            && values.bins().get(values.bins().size() - 1).least() - values.bins().get(0).least()
                < 1;
    if ((distinct > 1 && !repeats) || (axis.part() == TimePart.SEASON && !hasOther)) {
      double[] at = values.knots();
      double period = axis.part().period();
      axes.add(
          axis.with(
              isWeekday
                  ? WEEKDAYS
                  : new Knots(
                      period > 0 ? ArrayUtils.add(at, at[0] + period) : at, false, new double[0])));
    }
  }

  /** Those that are effects of their own. */
  List<List<Axis>> curves(EffectOptions asked) {
    return axes.stream()
        .filter(axis -> axis instanceof Axis.OfTime || asked.isCurve(axis.input().name()))
        .map(axis -> List.<Axis>of(axis))
        .toList();
  }
}
