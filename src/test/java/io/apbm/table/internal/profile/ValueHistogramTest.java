package io.apbm.table.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.table.internal.profile.ValueHistogram.Bin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueHistogramTest {
  @ParameterizedTest
  @CsvSource({"5000, 0, 1", "64, 0, 1", "64, 1.7e9, 60", "64, -3, 1e-6", "64, 0, 1e300"})
  void theBinsCountTheValuesHoweverTheyArePartitioned(int capacity, double centre, double spread) {
    Random random = new Random(capacity);
    List<Double> values =
        new ArrayList<>(
            Stream.generate(
                    () -> centre + (random.nextInt(4) == 0 ? 0 : spread * random.nextGaussian()))
                .limit(2000)
                .toList());
    ValueHistogram whole = new ValueHistogram(capacity);
    values.forEach(value -> whole.add(value, 1));
    List<Bin> bins = whole.bins();
    assertThat(bins).hasSizeBetween(capacity / 4, capacity);
    for (int at = 0; at < bins.size(); at++) {
      double from = bins.get(at).least();
      double to = at + 1 < bins.size() ? bins.get(at + 1).least() : Double.POSITIVE_INFINITY;
      assertThat(bins.get(at))
          .isEqualTo(
              new Bin(
                  from,
                  Collections.frequency(values, from),
                  (double) values.stream().filter(value -> from <= value && value < to).count()));
    }

    Collections.shuffle(values, random);
    ValueHistogram merged = new ValueHistogram(capacity);
    for (int start = 0, size = 1; start < values.size(); start += size, size *= 2) {
      ValueHistogram part = new ValueHistogram(capacity);
      values.stream().skip(start).limit(size).forEach(value -> part.add(value, 1));
      merged.merge(part);
    }
    assertThat(merged.bins()).isEqualTo(bins);
  }
}
