package io.apbm.job.internal.prepare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
        Reading.of(file("x,label", row -> row * row + "," + row % 2), new Holdout(0.5, 0));
    double mean = read.term(0).stream().mapToDouble(x -> x).average().orElseThrow();
    assertThat(((Feature.Numeric) read.schema().features().get(0)).fill())
        .isBetween(mean - 1e-9, mean + 1e-9);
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
    assertThat(read.schema().features())
        .containsExactly(new Feature.Categorical("x", "0", List.of("1", "2", "3+")));
    assertThat(read.notices()).contains("'x' is read as categories");
  }

  @Test
  void theCommonestCategoryIsTheReferenceAndStandsInForAFewMissing() throws IOException {
    List<String> colours = List.of("red", "None", "red", "");
    assertThat(
            Reading.of(file("c,label", row -> colours.get(row % 4) + "," + row % 2))
                .schema()
                .features())
        .containsExactly(new Feature.Categorical("c", "red", List.of("None", "(missing)")));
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
