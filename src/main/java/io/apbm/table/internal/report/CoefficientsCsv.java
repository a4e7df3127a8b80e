package io.apbm.table.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** The coefficients, for a spreadsheet. */
public final class CoefficientsCsv {
  private CoefficientsCsv() {}

  public static void write(CoefficientTable coefficients, Location file) throws IOException {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.setQuoteEscapingEnabled(true);
    settings.setQuotationTriggers(';', '\t', '\r');
    try (Writer out = new OutputStreamWriter(file.fileSystem().create(file.path()), UTF_8)) {
      CsvWriter csv = new CsvWriter(out, settings);
      Map<String, Function<CoefficientTable.Line, String>> columns = columnsOf(coefficients);
      csv.writeRow(columns.keySet());
      coefficients
          .listed()
          .forEach(
              line ->
                  csv.writeRow(columns.values().stream().map(cell -> cell.apply(line)).toList()));
      csv.flush();
    }
  }

  /** A new column goes last, since programs may read the others by position. */
  private static Map<String, Function<CoefficientTable.Line, String>> columnsOf(
      CoefficientTable table) {
    Map<String, Function<CoefficientTable.Line, String>> columns = new LinkedHashMap<>();
    columns.put("class", line -> asText(line.className()));
    columns.put("term", line -> asText(line.name()));
    columns.put("estimate", line -> Double.toString(line.tabled()));
    if (table.errors().valid()) {
      Consumer<StandardErrors.Figure> add =
          figure ->
              columns.put(
                  figure.key(),
                  line ->
                      line.tested() == null
                          ? ""
                          : Double.toString(figure.value().applyAsDouble(line.tested())));
      StandardErrors.FIGURES.forEach(add);
      if (table.errors().hasOmissions() || !table.isBinomial()) {
        columns.put("remark", CoefficientTable.Line::remark);
      }
      StandardErrors.ODDS_INTERVAL.forEach(add);
    }
    if (table.hasCategories()) {
      columns.put("reference", line -> asText(line.referenceLevel()));
    }
    return columns;
  }

  /** A spreadsheet would run a cell that starts like a formula, unless it is just a number. */
  private static String asText(String cell) {
    return cell.matches("(?s)[-+=@].*") && !cell.matches("[-+][\\d.]+") ? "'" + cell : cell;
  }
}
