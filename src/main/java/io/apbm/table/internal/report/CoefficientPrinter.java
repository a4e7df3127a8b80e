package io.apbm.table.internal.report;

import static io.apbm.table.internal.store.Csv.asText;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.Inference;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.report.CoefficientTable.Line;
import io.apbm.table.internal.store.Csv;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Prints the table of coefficients for people, for a spreadsheet, as JSON and as a data frame. */
public record CoefficientPrinter(CoefficientTable table) {

  private static final double LEVEL = 0.95;

  /** The keys of a tested term's {@link #figures} in the files. */
  private static final List<String> KEYS =
      List.of(
          "standardError z pValue lower95 upper95 oddsRatio oddsRatioLower95 oddsRatioUpper95"
              .split(" "));

  private static double[] figures(Inference.Term term) {
    return new double[] {
      term.standardError(),
      term.z(),
      term.pValue(),
      term.lower(LEVEL),
      term.upper(LEVEL),
      term.oddsRatio(),
      term.oddsRatioLower(LEVEL),
      term.oddsRatioUpper(LEVEL)
    };
  }

  /** Of the data frame, for every model. A figure that a term lacks is null. */
  public static StructType columns() {
    return StructType.fromDDL(
        "term STRING, estimate DOUBLE, std_error DOUBLE, z DOUBLE, p_value DOUBLE, odds_ratio DOUBLE, "
            + "odds_ratio_lower DOUBLE, odds_ratio_upper DOUBLE, event STRING, versus STRING, reference STRING, remark STRING");
  }

  public List<Row> rows(Spelling spelling) {
    String whyNone = table.errors().valid() ? "" : spelling.of(table.verdict());
    return table.shown().map(line -> rowOf(line, whyNone)).toList();
  }

  private Row rowOf(Line line, String whyNone) {
    double[] all = figures(line.term());
    double estimate = line.isEstimated() ? line.term().estimate() : Double.NaN;
    double ratio = line.isEstimated() && !table.versus().isEmpty() ? all[5] : Double.NaN;
    List<@Nullable Object> cells = new ArrayList<>(List.of(line.term().name()));
    DoubleStream.of(estimate, all[0], all[1], all[2], ratio, all[6], all[7])
        .forEach(figure -> cells.add(Double.isNaN(figure) ? null : figure));
    Collections.addAll(
        cells, line.className(), table.versus(), line.reference(), whyNone + line.remark());
    return RowFactory.create(cells.toArray());
  }

  /** The first columns of {@link #cells}, which hold names. */
  int textColumns() {
    return 1 + (table.isBinomial() ? 0 : 1) + (table.hasReferences() ? 1 : 0);
  }

  /** For people: a header, then a row for each of so many terms. */
  List<List<String>> cells(int limit) {
    boolean valid = table.errors().valid();
    Function<Line, String> ratio =
        line -> Text.number(line.term().oddsRatio(), digitsOfRatio(line));
    Columns columns =
        new Columns()
            .add(!table.isBinomial(), "class", Line::className)
            .add(true, "term", line -> line.term().name())
            .add(table.hasReferences(), "reference", Line::reference)
            .add(
                true,
                "estimate",
                at -> at.isEstimated() ? Text.number(at.term().estimate(), 6) : "")
            .add(valid, "std. error", rounded(0))
            .add(valid, "z", rounded(1))
            .add(valid, "p", rounded(2))
            .add(valid || table.isBinomial(), "odds ratio", valid ? rounded(5) : ratio)
            .add(valid, "95% of odds ratio", rounded(6, 7))
            .add(!table.errors().omitted().isEmpty(), "remark", Line::remark)
            .add(valid, "95% of estimate", rounded(3, 4));
    return columns.of(table.mostInfluential(limit)).toList();
  }

  /** Enough to show how far it is from 1, which in small units is not far. */
  private static int digitsOfRatio(Line line) {
    double size =
        Math.max(
            Math.abs(line.term().estimate()), line.isTested() ? line.term().standardError() : 0);
    return size > 0 ? (int) Vec.clamp(2 - Math.floor(Math.log10(size)), 4, 16) : 4;
  }

  private static Function<Line, String> rounded(int... places) {
    return line ->
        Arrays.stream(places)
            .filter(at -> line.isTested())
            .mapToObj(
                at ->
                    Text.number(
                        figures(line.term())[at],
                        at < KEYS.indexOf("oddsRatio") ? 4 : digitsOfRatio(line)))
            .collect(Collectors.joining(" to "));
  }

  /** A new column goes last, since programs may read the others by position. */
  public void writeCsv(Location file) throws IOException {
    boolean valid = table.errors().valid();
    Columns columns =
        new Columns()
            .add(true, "class", line -> asText(line.className()))
            .add(true, "term", line -> asText(line.term().name()))
            .add(true, "estimate", line -> Double.toString(line.term().estimate()));
    boolean hasRemarks = valid && !(table.errors().omitted().isEmpty() && table.isBinomial());
    for (String key : KEYS) {
      int at = KEYS.indexOf(key);
      columns.add(valid, key, line -> line.isTested() ? "" + figures(line.term())[at] : "");
      columns.add(hasRemarks && key.equals("oddsRatio"), "remark", Line::remark);
    }
    columns.add(table.hasReferences(), "reference", line -> asText(line.reference()));
    Csv.write(columns.of(table.listed()), file);
  }

  /** Adds the keys coefficients and inference of report.json. */
  void addTo(ObjectNode report) {
    ArrayNode largest = report.putArray("coefficients");
    table
        .atMost(CoefficientTable.MANY, table.listed())
        .forEach(line -> named(largest, line).put("estimate", line.coefficient()));
    StandardErrors errors = table.errors();
    ObjectNode json = report.putObject("inference").put("valid", errors.valid());
    if (errors.whyNone() != null) {
      json.put("reason", errors.whyNone().inParams());
      json.put("reasonInFlags", errors.whyNone().toString());
      return;
    }
    json.put("deviance", errors.deviance()).put("aic", errors.aic());
    json.put("referenceClass", table.versus());
    ArrayNode terms = json.putArray("terms");
    ArrayNode omissions = json.putArray("omissions");
    for (Line line : table.shown().toList()) {
      Inference.Term term = line.term();
      if (line.isTested()) {
        ObjectNode row = named(terms, line).put("index", term.index());
        row.put("estimate", term.estimate());
        KEYS.forEach(key -> row.put(key, ReportJson.finite(figures(term)[KEYS.indexOf(key)])));
      } else if (!line.remark().isEmpty()) {
        ObjectNode row = named(omissions, line).put("index", term.index());
        row.put("reason", line.remark()).put("coefficient", term.estimate());
      }
    }
  }

  private static ObjectNode named(ArrayNode rows, Line line) {
    ObjectNode json =
        rows.addObject().put("class", line.className()).put("term", line.term().name());
    return line.reference().isEmpty() ? json : json.put("reference", line.reference());
  }

  /** Columns of text under their headings. */
  private static final class Columns {
    private final Map<String, Function<Line, String>> cells = new LinkedHashMap<>();

    Columns add(boolean isShown, String heading, Function<Line, String> cell) {
      if (isShown) {
        cells.put(heading, cell);
      }
      return this;
    }

    Stream<List<String>> of(Stream<Line> lines) {
      return Stream.concat(
          Stream.of(List.copyOf(cells.keySet())),
          lines.map(line -> cells.values().stream().map(cell -> cell.apply(line)).toList()));
    }
  }
}
