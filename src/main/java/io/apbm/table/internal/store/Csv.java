package io.apbm.table.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.stream.Stream;

/** Files for a spreadsheet. */
public final class Csv {
  private Csv() {}

  public static void write(Stream<List<String>> rows, Location file) throws IOException {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.setQuoteEscapingEnabled(true);
    settings.setQuotationTriggers(';', '\t', '\r');
    try (Writer out = new OutputStreamWriter(file.fileSystem().create(file.path()), UTF_8)) {
      CsvWriter csv = new CsvWriter(out, settings);
      rows.forEachOrdered(csv::writeRow);
      csv.flush();
    }
  }

  /** A spreadsheet would run a cell that starts like a formula, unless it is just a number. */
  public static String asText(String cell) {
    boolean isFormula = !cell.isEmpty() && "-+=@".indexOf(cell.charAt(0)) >= 0;
    return isFormula && !cell.matches("[-+][\\d.]+") ? "'" + cell : cell;
  }
}
