package io.apbm.job.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.apbm.job.internal.support.UsageException;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParserPropertiesTest {
  private static final int TRIALS = 5000;
  private final Random random = new Random(7);

  private String noise(String alphabet, int longest) {
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(longest + 1); left > 0; left--) {
      text.append(alphabet.charAt(random.nextInt(alphabet.length())));
    }
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(chars = {'"', '\\'})
  void splitsWhatAnotherLibraryWrote(char escape) {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.setQuoteAllFields(true);
    settings.trimValues(false);
    settings.setEmptyValue("");
    settings.getFormat().setLineSeparator("\n");
    settings.getFormat().setQuoteEscape(escape);
    CsvWriter writer = new CsvWriter(settings);
    CsvDialect dialect = new CsvDialect(',', escape == '\\');
    for (int trial = 0; trial < TRIALS; trial++) {
      List<String> fields = Stream.generate(() -> "x" + noise("ab ,;\"\\\né", 6)).limit(3).toList();
      Iterator<String> lines = writer.writeRowToString(fields).lines().iterator();
      assertThat(dialect.split(lines.next(), lines::next)).isEqualTo(fields);
    }
  }

  @Test
  void layoutOfNoiseIsFoundOrRefused() {
    int found = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      List<String> lines = noise("01a.,,;\t \"\\\n\n", 40).lines().toList();
      CsvSample sample = CsvSample.of(lines, 0, null);
      if (sample.entries().isEmpty()) {
        continue;
      }
      try {
        CsvHeader header = CsvHeader.find("f", sample, null, false, List.of("a"));
        assertThat(header.names()).hasSize(header.width()).doesNotHaveDuplicates();
        found++;
      } catch (UsageException refused) {
        assertThat(refused).hasMessageContaining("--header");
      }
    }
    assertThat(found).isGreaterThan(TRIALS / 2);
  }

  @Test
  void libsvmNoiseIsReadInOrderOrRefusedWithItsLine() {
    SourceRow blank = new SourceRow(new SourceRow.Origin("f", "line", 0), 9, new Object[0], false);
    for (int trial = 0; trial < 4 * TRIALS; trial++) {
      try {
        SourceRow row = LibsvmReader.parse("1 " + noise("1234567::  .-e#\t", 14), blank);
        assertThat(((IndexedValues) row.cells()[1]).indices()).isSorted().doesNotHaveDuplicates();
      } catch (UsageException refused) {
        assertThat(refused).hasMessageStartingWith("f, line 9: ");
      }
    }
  }

  @Test
  void plainNumbersAgreeWithTheJdk() {
    for (int trial = 0; trial < 4 * TRIALS; trial++) {
      String text = noise("0123456789012345678901234567890123456789..-+e", 19);
      double expected;
      try {
        expected = Double.parseDouble(text);
      } catch (NumberFormatException notANumber) {
        expected = Double.NaN;
      }
      // Adding zero makes the two zeros alike.
      assertThat((Double) (DecimalMark.POINT.parsePlain(text) + 0.0))
          .as(text)
          .isEqualTo((Double) (expected + 0.0));
    }
  }

  @ParameterizedTest
  @CsvSource({"en-US, POINT", "de-CH, POINT", "de-DE, COMMA", "fr-FR, COMMA", "sv-SE, COMMA"})
  void readsNumbersAsALocaleWritesThem(String locale, DecimalMark mark) {
    var format =
        new DecimalFormat("#,##0.##", new DecimalFormatSymbols(Locale.forLanguageTag(locale)));
    for (int trial = 0; trial < 500; trial++) {
      double value = (random.nextInt() >> random.nextInt(24)) / 100.0;
      assertThat(mark.parse(format.format(value))).isEqualTo(value);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "$1,200.50|1200.5",
        "-$3|-3",
        "(12.5)|-12.5",
        "7-|-7",
        "25%|0.25",
        "１２|12",
        "1,23,456|123456"
      })
  void readsSpreadsheetForms(String text, double value) {
    assertThat(DecimalMark.POINT.parse(text)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1d", "2f", "0x10", "1,2", "1-2", "(3", "--1", "$", "10²", "1e", "0,123"})
  void takesNothingElseForANumber(String text) {
    assertThat(DecimalMark.POINT.parse(text)).isNaN();
  }
}
