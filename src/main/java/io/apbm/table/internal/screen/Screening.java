package io.apbm.table.internal.screen;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.Spread;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.ValueHistogram;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a look at the training columns shows besides their kinds.
 *
 * @param leaks the columns or terms that give the label away
 * @param baselines by column
 */
public record Screening(List<String> leaks, Map<String, Baseline> baselines) {
  private static final int MOST_COMMON_VALUES = 200;

  /** What the sample shows, as it comes back from the executor that holds it. */
  private record OfSample(List<String> leaks, Map<String, Common> common) implements Serializable {}

  /** The hashes of a column's commonest values, and the share of new rows that should match. */
  private record Common(int[] values, double share) implements Serializable {}

  /** Two jobs. Categories with fewer rows than {@code minCount} are unknown to the model. */
  public static Screening of(
      Scan scan, Labels labels, List<Placed> inputs, MissingValues missing, int minCount) {
    RowSample sample = new RowSample(labels, inputs, scan.profile());
    boolean hasClasses = !labels.hasTrials();
    OfSample found = sample.analyse(scan.packed(), rows -> look(sample.slots(), rows, hasClasses));
    Map<String, List<ValueHistogram.Bin>> numbers = Binning.valuesOfNumbers(scan, inputs, missing);
    Map<String, Baseline> baselines = new LinkedHashMap<>();
    for (Placed placed : inputs) {
      Input input = placed.input();
      Common own = input instanceof Input.Words ? found.common().get(input.name()) : null;
      Common common = own == null ? new Common(new int[0], 0) : own;
      baselines.put(
          input.name(),
          baselineOf(
              input,
              placed.column(),
              scan.profile(),
              common,
              numbers.getOrDefault(input.name(), List.of()),
              minCount));
    }
    return new Screening(found.leaks(), baselines);
  }

  private static OfSample look(
      List<RowSample.Slot> slots, List<double[]> rows, boolean hasClasses) {
    int[] labels = rows.stream().mapToInt(row -> (int) row[slots.size()]).toArray();
    List<String> leaks = new ArrayList<>();
    Map<String, Common> common = new HashMap<>();
    for (int at = 0; at < slots.size(); at++) {
      int place = at;
      RowSample.Slot slot = slots.get(at);
      double[] values = rows.stream().mapToDouble(row -> row[place]).toArray();
      if (hasClasses && Leak.givesAway(values, slot.input().needsSpellings(), labels)) {
        leaks.add(slot.name());
      }
      if (slot.input().needsSpellings()) {
        common.put(slot.name(), commonest(values));
      }
    }
    return new OfSample(leaks, common);
  }

  /** A value's first row does not count towards the share, since it alone put the value there. */
  private static Common commonest(double[] hashes) {
    Map<Double, Long> counts =
        Arrays.stream(hashes)
            .filter(hash -> !Double.isNaN(hash))
            .boxed()
            .collect(Collectors.groupingBy(hash -> hash, TreeMap::new, Collectors.counting()));
    var commonFirst = Map.Entry.<Double, Long>comparingByValue().reversed();
    var kept = counts.entrySet().stream().sorted(commonFirst).limit(MOST_COMMON_VALUES).toList();
    double rows = counts.values().stream().mapToLong(Long::longValue).sum();
    return new Common(
        kept.stream().mapToInt(value -> value.getKey().intValue()).sorted().toArray(),
        kept.stream().mapToDouble(value -> (value.getValue() - 1) / rows).sum());
  }

  private static Baseline baselineOf(
      Input input,
      int index,
      TableProfile profile,
      Common common,
      List<ValueHistogram.Bin> numbers,
      int minCount) {
    if (input instanceof Input.Vectors) {
      return new Baseline(
          0, 0, common.values(), null, magnitudeOf(profile.vector(index).spread), null);
    }
    ColumnProfile column = profile.column(index);
    long rows = profile.rows() - profile.heldOut();
    if (input instanceof Input.Numbers number) {
      NumberProfile values = column.numbers(number.decimal());
      double deviation = values.spread.values.deviation();
      var amounts = new Baseline.Amounts(values.min, values.max, values.mean, deviation);
      double gaps = (double) column.missingNumbers() / column.rows();
      Bins bands = Binning.ofNumbers(numbers, values.max, column.gapsInTraining(), rows);
      return new Baseline(gaps, 0, common.values(), amounts, magnitudeOf(values.spread), bands);
    }
    int leastRows = Math.max(2, minCount);
    double known = input instanceof Input.Words ? common.share() : repeatedShare(column, leastRows);
    double gaps = (double) column.missing.count() / column.rows();
    Bins bins =
        input instanceof Input.Categories levels
            ? Binning.ofLevels(levels, column, known, leastRows, rows)
            : Binning.ofShares(
                input instanceof Input.Words ? known : 1,
                input instanceof Input.Words
                    ? gaps
                    : (double) column.missingNumbers() / column.rows(),
                rows);
    return new Baseline(gaps, known, common.values(), null, null, bins);
  }

  /** Good and Turing: new rows bring unseen values about as often as training saw lone ones. */
  private static double repeatedShare(ColumnProfile column, int leastRows) {
    var counts = column.values.counts().values();
    double[] copies = counts.stream().mapToDouble(count -> column.copies(count.training)).toArray();
    double all = Arrays.stream(copies).sum();
    return all == 0 ? 0 : Arrays.stream(copies).filter(rows -> rows >= leastRows).sum() / all;
  }

  private static Baseline.@Nullable Magnitude magnitudeOf(Spread spread) {
    Spread.Moments seen = spread.exponents;
    return seen.count() == 0 ? null : new Baseline.Magnitude(seen.mean(), seen.deviation());
  }
}
