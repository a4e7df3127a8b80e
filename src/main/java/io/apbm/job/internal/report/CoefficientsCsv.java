package io.apbm.job.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.apbm.job.internal.support.Location;
import io.apbm.ml.Inference;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;

/** The coefficients, for a spreadsheet. */
final class CoefficientsCsv {
  private CoefficientsCsv() {}

  static void write(Coefficients coefficients, Location file) throws IOException {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.setQuoteEscapingEnabled(true);
    settings.setQuotationTriggers(';', '\t', '\r');
    try (Writer out = new OutputStreamWriter(file.fileSystem().create(file.path()), UTF_8)) {
      CsvWriter csv = new CsvWriter(out, settings);
      List<String> header = new ArrayList<>(List.of("class", "term", "estimate"));
      coefficients.figures().forEach(figure -> header.add(figure.key()));
      csv.writeRow(header);
      coefficients.listed().forEach(term -> csv.writeRow(cells(term, coefficients.figures())));
      csv.flush();
    }
  }

  private static List<String> cells(Coefficients.Term term, List<StandardErrors.Figure> figures) {
    List<String> cells = new ArrayList<>(List.of(asText(term.label()), asText(term.name())));
    cells.add(Double.toString(term.shown()));
    Inference.Term tested = term.tested();
    figures.forEach(
        figure ->
            cells.add(tested == null ? "" : Double.toString(figure.value().applyAsDouble(tested))));
    return cells;
  }

  /** A spreadsheet would run a cell that starts like a formula, unless it is just a number. */
  private static String asText(String cell) {
    return cell.matches("(?s)[-+=@].*") && !cell.matches("[-+][\\d.]+") ? "'" + cell : cell;
  }
}
