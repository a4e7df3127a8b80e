package io.apbm.job.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.apbm.model.internal.cell.Input;
import io.apbm.table.internal.profile.Holdout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnRulesTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("in.csv"), text);
  }

  private Path file(String header, IntFunction<String> row) throws IOException {
    return file(
        IntStream.range(0, 40)
            .mapToObj(row)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  @Test
  void missingNumbersGetTheMeanAndAreCounted() throws IOException {
    Reading read =
        Reading.of(file("x,label\n1,a\n,b\nNA,a\n?,b\n-999.0,a\n5,b\n9,\n"), "--missing", "-999");
    assertThat(read.term(0)).containsExactly(1., 3., 3., 3., 3., 5.);
    assertThat(read.notices()).contains("filled 4 missing values", "Dropped 1 row with no label");
  }

  @Test
  void heldOutRowsDoNotShapeTheFill() throws IOException {
    Reading read =
        Reading.of(file("x,label", row -> row * row + "," + row % 2), new Holdout(0.5, 0, false));
    double mean = read.term(0).stream().mapToDouble(x -> x).average().orElseThrow();
    assertThat(read.schema().effects().get(0).fill()).isBetween(mean - 1e-9, mean + 1e-9);
  }

  @Test
  void aStrayWordIsReportedWithItsCures() throws IOException {
    Path file = file("x,label", row -> (row == 30 ? "oops" : row % 3) + "," + row % 2);
    assertThatThrownBy(() -> Reading.of(file))
        .hasMessageContainingAll("line 32", "'x'", "--missing 'oops'");
    assertThat(Reading.of(file, "--missing", "oops").schema().termCount()).isEqualTo(1);
    assertThat(Reading.of(file, "--categorical", "x").schema().termCount()).isEqualTo(3);
  }

  @Test
  void aCommonWordAmongCodesMakesCategories() throws IOException {
    Reading read =
        Reading.of(file("x,label", row -> (row % 4 == 3 ? "3+" : row % 4) + "," + row % 2));
    assertThat(read.schema().inputs())
        .containsExactly(new Input.Categories("x", "0", List.of("1", "2", "3+"), true, false));
    assertThat(read.notices()).contains("'x' is read as categories");
  }

  @Test
  void theCommonestCategoryIsTheReferenceAndStandsInForAFewMissing() throws IOException {
    List<String> colours = List.of("red", "None", "red", "");
    assertThat(
            Reading.of(file("c,label", row -> colours.get(row % 4) + "," + row % 2))
                .schema()
                .inputs())
        .containsExactly(
            new Input.Categories("c", "red", List.of("None", "(missing)"), true, false));
    Reading few = Reading.of(file("c,label\nred,0\nNone,1\nred,1\n,0\n"));
    assertThat(few.term(0)).containsExactly(0., 1., 0., 0.);
    assertThat(few.notices()).contains("1 missing value as the category 'red'");
  }

  @Test
  void idsAndDatesAreLeftOutUnlessAskedFor() throws IOException {
    Path file =
        file(
            ",UserId,name,day,paid,label",
            row ->
                String.join(
                    ",",
                    "" + row,
                    "" + 7 * row,
                    "n" + row,
                    "2024-01-0" + (1 + row % 3),
                    "" + 3 * row,
                    "" + row % 2));
    Reading read = Reading.of(file);
    assertThat(read.featureNames()).containsExactly("paid");
    assertThat(read.notices()).contains("'c1'", "'UserId'", "'name'", "'day'");
    assertThat(Reading.of(file, "--features", "userid,5").featureNames())
        .containsExactly("UserId", "paid");
    assertThatThrownBy(() -> Reading.of(file, "--features", "day")).hasMessageContaining("dates");
    assertThatThrownBy(() -> Reading.of(file, "--exclude", "paid"))
        .hasMessageContaining("No column is left");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\"\"", "Unnamed: 0", "__index_level_0__", "index"})
  void aShuffledRowIndexIsLeftOut(String heading) throws IOException {
    Path file = file(heading + ",x,label", row -> row * 37 % 101 + "," + row % 3 + "," + row % 2);
    Reading read = Reading.of(file);
    assertThat(read.featureNames()).containsExactly("x");
    assertThat(read.notices()).contains("a row index");
    assertThat(Reading.of(file, "--features", "1,2").featureNames()).hasSize(2);
  }

  @Test
  void aBlankHeadingAboveFewValuesIsNoIndex() throws IOException {
    assertThat(
            Reading.of(file(",x,label", row -> row % 4 + "," + row % 3 + "," + row % 2))
                .featureNames())
        .containsExactly("c1", "x");
  }

  private Path file(String header, int rows, IntFunction<String> row) throws IOException {
    return file(
        IntStream.range(0, rows)
            .mapToObj(row)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  @Test
  void codesWithLeadingZerosAreCategoriesHoweverLateTheFirstComes() throws IOException {
    Path file =
        file(
            "zip,label",
            900,
            row -> "%05d,%d".formatted(row < 897 ? 90_000 + row / 3 : 501, row % 2));
    Reading read = Reading.of(file);
    assertThat(read.schema().termCount()).isEqualTo(299);
    assertThat(read.notices()).contains("leading zeros, such as '00501'", "--numeric");
    assertThat(read.rows().stream().map(row -> row.subList(1, row.size())).distinct()).hasSize(300);
    assertThat(Reading.of(file, "--numeric", "zip").term(0)).startsWith(90_000.0).endsWith(501.0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hexCodesAreCategoriesThoughSomeLookLikeNumbers(boolean numbersFirst) throws IOException {
    Path file =
        file(
            "site,label",
            1500,
            row -> {
              int site = numbersFirst ? row / 5 : 299 - row / 5;
              return (site < 100 ? (site % 2 == 0 ? "1234" : "9e99") : "ab3f")
                  + (1000 + site)
                  + ","
                  + row % 2;
            });
    assertThat(Reading.of(file).schema().termCount()).isEqualTo(299);
  }

  @Test
  void manyNumbersBesideOneCommonWordAreNoCategories() throws IOException {
    Path file =
        file(
            "age,x,label",
            1000,
            row -> (row % 3 == 0 ? "" + row % 50 : "unsaid") + "," + row % 7 + "," + row % 2);
    assertThat(Reading.of(file).notices()).contains("Left out 'age'", "--missing");
  }

  @Test
  void rowsWithoutALabelDoNotDecideWhatAColumnIs() throws IOException {
    Path file =
        file(
            "level,label",
            300,
            row ->
                row < 200
                    ? row + ","
                    : (row % 4 == 0 ? "3" : row % 4 == 1 ? "low" : "high") + "," + row % 2);
    assertThat(Reading.of(file).schema().termCount()).isEqualTo(2);
  }

  @Test
  void codesThatAreEqualOnlyAsNumbersStayApart() throws IOException {
    List<String> codes = List.of("3.1", "3.10", "0e123456", "0e654321", "07", "7", "7.0", "7");
    List<String> labels = List.of("1", "1.0", "0");
    Reading read =
        Reading.of(
            file("v,label", row -> codes.get(row % 8) + "," + labels.get(row % 3)),
            "--categorical",
            "v");
    Input.Categories feature = (Input.Categories) read.schema().inputs().get(0);
    assertThat(feature.reference()).isEqualTo("7");
    assertThat(feature.levels())
        .containsExactlyInAnyOrder("3.1", "3.10", "0e123456", "0e654321", "07");
    assertThat(read.schema().classes()).containsExactly("0", "1");
  }

  @Test
  void manyRareCategoriesAreWarnedOfAndCanBePooled() throws IOException {
    Path file =
        file(
            "name,label",
            400,
            row ->
                (row < 100
                        ? "n" + (char) ('a' + row / 2 % 25) + row / 50
                        : row < 150 ? "kim" : "lee")
                    + ","
                    + row % 2);
    assertThat(Reading.of(file).notices())
        .contains("'name' has 50 values with fewer than 5 rows", "--min-count");
    Reading pooled = Reading.of(file, "--min-count", "3");
    assertThat(pooled.schema().inputs())
        .containsExactly(new Input.Categories("name", "lee", List.of("kim", "(rare)"), true, true));
    assertThat(pooled.term(1).stream().filter(term -> term == 1)).hasSize(100);
    assertThat(pooled.notices()).contains("pooled 50 values").doesNotContain("by heart");
  }

  @Test
  void aColumnOverTheLimitOfCategoriesCanBeHashed() throws IOException {
    Path file = file("user,label", 100_001, row -> "u" + row + "," + row % 2);
    assertThatThrownBy(() -> Reading.of(file, "--categorical", "user"))
        .hasMessageContaining("--hash");
    Reading read = Reading.of(file, "--hash", "user", "--hash-size", "4");
    for (int bucket = 0; bucket < 4; bucket++) {
      assertThat(read.term(bucket).stream().mapToDouble(term -> term).sum())
          .isBetween(24_000.0, 26_000.0);
    }
  }

  /** Past its first values a column is read on another path, which must agree with the first. */
  @Test
  void aLongColumnOfNumbersKeepsTheRulesOfAShortOne() throws IOException {
    Path grouped =
        file("x;label", 300, row -> (row < 299 ? row + 1 + ".250" : "7,5") + ";" + row % 2);
    assertThat(Reading.of(grouped).term(0)).startsWith(1250.0).endsWith(299_250.0, 7.5);
    Path gaps =
        file(
            "x,label",
            300,
            row -> (row == 298 ? "-9.0" : row == 299 ? " 1e1 " : row % 100 + 0.5) + "," + row % 2);
    assertThat(Reading.of(gaps, "--missing", "-9").notices()).contains("filled 1 missing value");
    assertThat(Reading.of(gaps).term(0)).endsWith(97.5, -9.0, 10.0);
    Path huge = file("x,label", 300, row -> (row == 250 ? "1e999" : row + 0.5) + "," + row % 2);
    assertThatThrownBy(() -> Reading.of(huge)).hasMessageContainingAll("line 252", "infinite");
  }

  @Test
  void classesAreSortedAndThePositiveOneCanBeChosen() throws IOException {
    Path file = file("x,label\n1,yes\n2,yes\n3,no\n");
    assertThat(Reading.of(file).schema().classes()).containsExactly("no", "yes");
    assertThat(Reading.of(file, "--positive-label", "NO").schema().classes())
        .containsExactly("yes", "no");
    assertThatThrownBy(() -> Reading.of(file, "--positive-label", "maybe"))
        .hasMessageContaining("'no', 'yes'");
  }

  @Test
  void aRowOfTotalsDoesNotBecomeAThirdClass() throws IOException {
    Path file = file("x,label", row -> row == 39 ? "57,19" : row % 4 + "," + row % 2);
    assertThatThrownBy(() -> Reading.of(file)).hasMessageContainingAll("line 41", "totals");

    assertThat(Reading.of(file, "--categorical", "label").schema().classes()).hasSize(3);
  }

  @Test
  void aLabelThatHoldsNoClassesIsRefused() throws IOException {
    Path file = file("x,same,price", row -> row % 5 + ",a," + row + ".5");
    assertThatThrownBy(() -> Reading.of(file, "--label", "same"))
        .hasMessageContaining("two classes");
    assertThatThrownBy(() -> Reading.of(file, "--label", "price"))
        .hasMessageContaining("measurement");
    assertThatThrownBy(() -> Reading.of(file, "--label", "cost"))
        .hasMessageContaining("'x', 'same', 'price'");
  }

  @Test
  void aNegativeWeightIsRefusedWithItsLine() throws IOException {
    Path file = file("x,w,label\n1,1,0\n2,-1,1\n");
    assertThatThrownBy(() -> Reading.of(file, "--weight", "w"))
        .hasMessageContaining("line 3: the weight is '-1'");
  }
}
