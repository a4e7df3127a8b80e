package io.apbm.table.internal.report;

import io.apbm.ml.Inference;
import io.apbm.table.internal.options.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The coefficients as the rows of a data frame, which has the same columns for every model. A
 * figure that a term lacks is null.
 */
public final class CoefficientFrame {
  public static final StructType COLUMNS = columns();

  private CoefficientFrame() {}

  private static StructType columns() {
    StructType columns = new StructType().add("term", DataTypes.StringType);
    for (String name :
        List.of(
            "estimate",
            "std_error",
            "z",
            "p_value",
            "odds_ratio",
            "odds_ratio_lower",
            "odds_ratio_upper")) {
      columns = columns.add(name, DataTypes.DoubleType);
    }
    for (String name : List.of("event", "versus", "reference", "remark")) {
      columns = columns.add(name, DataTypes.StringType);
    }
    return columns;
  }

  public static List<Row> rows(CoefficientTable table, Spelling spelling) {
    String whyNone =
        table.errors().valid() ? "" : spelling.of(table.errors().describe(List.of(), false));
    return table.shown().map(line -> row(table, line, whyNone)).toList();
  }

  private static Row row(CoefficientTable table, CoefficientTable.Line line, String whyNone) {
    Inference.Term term =
        line.tested() != null
            ? line.tested()
            : new Inference.Term(
                line.index(),
                line.name(),
                line.isEstimated() ? line.tabled() : Double.NaN,
                Double.NaN);
    double oddsRatio = table.isBinomial() || table.errors().valid() ? term.oddsRatio() : Double.NaN;
    List<@Nullable Object> cells = new ArrayList<>(List.of(line.name()));
    DoubleStream.of(
            term.estimate(),
            term.standardError(),
            term.z(),
            term.pValue(),
            oddsRatio,
            term.oddsRatioLower(StandardErrors.LEVEL),
            term.oddsRatioUpper(StandardErrors.LEVEL))
        .forEach(figure -> cells.add(Double.isNaN(figure) ? null : figure));
    cells.addAll(
        List.of(line.className(), table.versus(), line.referenceLevel(), whyNone + line.remark()));
    return RowFactory.create(cells.toArray());
  }
}
