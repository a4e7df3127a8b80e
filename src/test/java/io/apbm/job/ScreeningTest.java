package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The warnings about columns that give the label away, or that have moved since training. */
@Tag("journey")
class ScreeningTest extends Workbench {
  private static final String HEADER = "height,change,amount,region,shop,y";

  private static String rows(long seed, int count, UnaryOperator<Object[]> change) {
    Random random = new Random(seed);
    StringBuilder table = new StringBuilder(HEADER);
    for (int row = 0; row < count; row++) {
      double height = 170 + 10 * random.nextGaussian();
      Object[] cells = {
        height,
        random.nextGaussian(),
        Math.exp(2 * random.nextGaussian()),
        "r" + random.nextInt(5),
        "s" + (int) Math.pow(5000, random.nextDouble()),
        height + 15 * random.nextGaussian() > 180 ? 1 : 0
      };
      table
          .append("/")
          .append(
              Stream.of(change.apply(cells)).map(String::valueOf).collect(Collectors.joining(",")));
    }
    return table.toString();
  }

  private static UnaryOperator<Object[]> set(int column, Function<Object[], Object> value) {
    return cells -> {
      cells[column] = value.apply(cells);
      return cells;
    };
  }

  private static List<String> named(Run run) {
    return run.succeeds()
        .out()
        .lines()
        .filter(line -> line.startsWith("Warning: '"))
        .map(line -> line.split("'", -1)[1])
        .toList();
  }

  private Run trainOn(String table) throws IOException {
    return train(
        file("train.csv", table), "--hash", "shop", "--hash-size", 64, "--reg-param", 0.01);
  }

  @Test
  void scoringNamesEachColumnThatHasMovedAndNoOther() throws IOException {
    assertThat(named(trainOn(rows(1, 3000, cells -> cells)))).isEmpty();
    for (int count : new int[] {1, 10, 5000}) {
      assertThat(named(predict(file("new.csv", rows(count + 1, count, cells -> cells))))).isEmpty();
    }
    UnaryOperator<Object[]> everything =
        cells ->
            new Object[] {
              (double) cells[0] / 2.54,
              (double) cells[1] / 100,
              (double) cells[2] * 12,
              "R-" + cells[3],
              "shop-" + cells[4],
              cells[5]
            };
    assertThat(named(evaluate(file("new.csv", rows(2, 500, everything)))))
        .containsExactly("height", "change", "amount", "region", "shop");
    assertThat(
            named(
                predict(
                    file(
                        "new.csv",
                        rows(
                            2,
                            50,
                            cells -> new Object[] {"", cells[1], cells[2], "NA", cells[4], 0})))))
        .containsExactly("height", "region");
  }

  @Test
  void fourRowsAreEnoughToShowOtherUnits() throws IOException {
    train(file("b.csv", B)).succeeds();
    assertThat(named(predict(folder.resolve("b.csv")))).isEmpty();
    assertThat(named(predict(file("milli.csv", "x/1000/2000/3000/4000")))).containsExactly("x");
    assertThat(probabilities()).hasSize(4);

    // Arrow's durations are plain whole numbers in Parquet, in whichever unit.
    train(parquet("us", select(B, "CAST(x AS BIGINT) * 1000000 AS x", "y"))).succeeds();
    assertThat(named(predict(parquet("ns", select(B, "CAST(x AS BIGINT) * 1000000000 AS x")))))
        .containsExactly("x");

    train(file("b.libsvm", "0 1:1/1 1:2/0 1:3/1 1:4"), "--label", "label").succeeds();
    assertThat(named(predict(file("milli.libsvm", "0 1:1000/1 1:2000"))))
        .containsExactly("features");
  }

  @Test
  void trainingNamesAColumnThatGivesTheLabelAway() throws IOException {
    Random noise = new Random(5);
    Predicate<Object[]> positive = cells -> cells[5].equals(1) ^ noise.nextInt(100) == 0;
    assertThat(named(trainOn(rows(1, 3000, set(2, cells -> positive.test(cells) ? cells[2] : 0)))))
        .containsExactly("amount");
    assertThat(named(trainOn(rows(1, 300, set(1, cells -> positive.test(cells) ? cells[1] : "")))))
        .containsExactly("change");
    assertThat(
            named(
                trainOn(
                    rows(
                        1,
                        300,
                        set(3, cells -> (positive.test(cells) ? "left" : "stayed") + cells[3])))))
        .containsExactly("region");
    String vectors =
        IntStream.range(0, 90)
            .mapToObj(
                row ->
                    row % 3
                        + " 1:"
                        + noise.nextDouble()
                        + " 3:"
                        + (row % 3 + noise.nextDouble() / 2))
            .collect(Collectors.joining("/"));
    assertThat(named(train(file("in.libsvm", vectors), "--label", "label", "--reg-param", 0.1)))
        .containsExactly("features[3]");
  }
}
