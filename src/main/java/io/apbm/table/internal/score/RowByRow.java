package io.apbm.table.internal.score;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.SingleRows;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.BadCells;
import io.apbm.table.internal.rules.SchemaMatcher;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * Scores within Spark SQL's own plan, and runs no job. So it serves a stream, and Spark Connect.
 */
public final class RowByRow implements UDF1<Row, double[]> {
  /** A stream has no total, so a task stops only at more bad rows than this. */
  private static final int FEW_BAD_ROWS = 100;

  private final Classifier classifier;
  private final SingleRows reader;
  private final RowEncoder encoder;
  private final BadCells bad;
  private final AddedColumns added;
  private final Spelling spelling;

  /** Null if one bad row is an error. */
  private final @Nullable Double mostBad;

  private transient @Nullable Scorer scorer;
  private transient long rows;
  private transient long badRows;

  private RowByRow(
      Model model,
      SingleRows reader,
      BadCells bad,
      AddedColumns added,
      @Nullable Double mostBad,
      Spelling spelling) {
    this.reader = reader;
    this.bad = bad;
    this.added = added;
    this.mostBad = mostBad;
    this.spelling = spelling;
    classifier = model.classifier();
    encoder = new RowEncoder(model.schema().effects(), new Readings(bad.inputs(), bad.missing()));
  }

  /** The marks are those that a check of these rows found, or null for a stream. */
  public static Dataset<Row> scored(
      Model model,
      Dataset<?> rows,
      TableOptions options,
      @Nullable Map<String, DecimalMark> marks,
      Spelling spelling)
      throws IOException {
    SchemaMatcher matcher =
        new SchemaMatcher(new FrameSource(rows), model, options.cellFormat(), true);
    Table table = matcher.table();
    var reader = new SingleRows(table, matcher.planOfPrediction().request());
    var columns = new ScoredColumns(model, table, options);
    Double mostBad =
        !options.has(TableOption.MAX_BAD_SHARE)
            ? null
            : (Double) (marks == null ? options.real(TableOption.MAX_BAD_SHARE) : 1);
    var function =
        new RowByRow(model, reader, matcher.badCells(marks), columns.added(), mostBad, spelling);
    Column scores =
        functions
            .udf(function, DataTypes.createArrayType(DataTypes.DoubleType))
            .apply(reader.argument(rows, table));

    String[] names = columns.all().fieldNames();
    int width = table.names().size();
    String cells = new FreeNames(List.of(names)).take("cells");
    Stream<Column> own =
        IntStream.range(0, width)
            .mapToObj(at -> SingleRows.columnOf(rows, table, at).as(names[at]));
    List<AddedColumns.Added> all = columns.added().all();
    Stream<Column> others =
        IntStream.range(0, all.size())
            .mapToObj(at -> valueOf(functions.col(cells).getItem(at), all.get(at)));
    Dataset<Row> joined =
        rows.select(Stream.concat(own, Stream.of(scores.as(cells))).toArray(Column[]::new))
            .select(Stream.concat(Stream.of(functions.col("*")), others).toArray(Column[]::new));
    return columns.typed(columns.shownOf(joined.drop(cells)));
  }

  private static Column valueOf(Column cell, AddedColumns.Added column) {
    Column number = functions.nanvl(cell, functions.lit(null).cast(DataTypes.DoubleType));
    Column words = functions.lit(column.words().toArray(String[]::new));
    return (column.words().isEmpty()
            ? number
            : functions.get(words, number.cast(DataTypes.IntegerType)))
        .as(column.name());
  }

  @Override
  public double[] call(Row argument) {
    Batch batch = reader.batchOf(argument);
    int fault = bad.of(batch)[0];
    rows++;
    if (fault != BadCells.SOUND) {
      Readings.Placed input = bad.inputs().get(fault);
      String cell =
          batch.columns()[input.column()] instanceof ScalarColumn cells
              ? ": " + Text.quote(cells.text(0))
              : "";
      check(BadCells.reasonOf(input.input()) + cell);
    }
    scorer = scorer == null ? new Scorer(classifier) : scorer;
    return added.of(batch, encoder, fault == BadCells.SOUND ? BadCells.NONE : bad, scorer).apply(0);
  }

  private void check(String reason) {
    badRows++;
    if (mostBad == null) {
      throw new UsageException(
          spelling.of(
              Message.of("In a row, {}. To go on past such rows, give --max-bad-share.", reason)));
    }
    if (badRows > FEW_BAD_ROWS && (double) badRows / (double) rows > mostBad) {
      String over =
          "A bad cell is in {} of a task's first {} rows, which is over --max-bad-share {}. In the last, {}.";
      throw new UsageException(spelling.of(Message.of(over, badRows, rows, mostBad, reason)));
    }
  }
}
