package io.apbm.job.internal.read.text;

import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Piece;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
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
      assertThat(dialect.split(lines.next(), () -> "\n" + lines.next())).isEqualTo(fields);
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

  /** The batch of a text, with both of a LIBSVM file's columns or all of a CSV file's. */
  private static Batch batchOf(String text, LineParser parser, List<DataType> types)
      throws IOException {
    ColumnRequest all = ColumnRequest.of(IntStream.range(0, types.size()).boxed().toList());
    Lines lines =
        new Lines(
            new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)),
            0,
            Long.MAX_VALUE,
            null,
            0);
    return new TextBatches(
            new Piece("f", "line", 0, 0, true), lines, parser, new BatchBuilder(types, all))
        .next();
  }

  @Test
  void libsvmNoiseIsReadInOrderOrRefusedWithItsLine() throws IOException {
    for (int trial = 0; trial < TRIALS; trial++) {
      Batch batch =
          batchOf(
              "\n1 " + noise("1234567::  .-e#\t", 14),
              new LibsvmParser(),
              List.of(DataTypes.StringType, SQLDataTypes.VectorType()));
      assertThat(batch.vectors(1).indices()).isSorted().doesNotHaveDuplicates();
      assertThat(batch.remarks().faultLine).isEqualTo(batch.rows() == 1 ? 0 : 2);
    }
  }

  @Test
  void thePathOnBytesAgreesWithTheDialect() throws IOException {
    CsvDialect dialect = new CsvDialect(',', true);
    TextFile file = new TextFile("f", "f", 0, 0, new TextOptions(null, null, null, 0, null, false));
    CsvLayout layout = new CsvLayout(file, dialect, new CsvHeader(List.of(), 2, 0, 0), 0, false);
    int rows = 0;
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
      String line = noise("ab1\"\" \\\té", 4) + "," + noise("ab1\"\" ,", 4);
      Batch batch =
          batchOf(
              line,
              new CsvParser(layout, new int[] {0, 1}),
              List.of(DataTypes.StringType, DataTypes.StringType));
      List<String> fields = dialect.split(line, () -> null);
      boolean isRow =
          fields != null
              && fields.size() >= 2
              && CsvParser.isBlankFrom(2, fields)
              && !CsvParser.isBlankFrom(0, fields);
      assertThat(batch.rows()).as(line).isEqualTo(isRow ? 1 : 0);
      for (int column = 0; isRow && column < 2; column++) {
        assertThat(batch.scalars(column).text(0))
            .as(line)
            .isEqualTo(Cells.text(fields.get(column)));
      }
      rows += batch.rows();
    }
    assertThat(rows).isGreaterThan(TRIALS / 2);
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
