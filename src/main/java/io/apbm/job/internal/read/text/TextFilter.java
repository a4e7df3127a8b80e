package io.apbm.job.internal.read.text;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Remarks;
import io.apbm.table.internal.batch.RowFault;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.frame.Condition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Applies a condition to text, whose columns have no types. Spark judges each row from a read of
 * the columns that the condition names.
 */
public final class TextFilter {
  /** Beside the operands: what is wrong with one of them in this row, or null. */
  private static final String FAULT = "apbm fault in an operand";

  private TextFilter() {}

  /** Leaves out the rows that do not meet it. */
  public static Table selecting(
      SparkSession spark, Table table, Condition condition, CellFormat cells) {
    return apply(spark, table, condition, cells, null);
  }

  public static Table sideOf(
      SparkSession spark, Table table, Opening.Split split, CellFormat cells) {
    return apply(spark, table, Condition.of(split), cells, split);
  }

  private static Table apply(
      SparkSession spark,
      Table table,
      Condition condition,
      CellFormat cells,
      Opening.@Nullable Split split) {
    boolean wanted = split == null || split.isHeldOut();
    long mark = split == null ? Batch.FILTERED_OUT : Batch.OTHER_SIDE;
    String flag = condition.flag();
    MissingValues missing = MissingValues.of(cells.missing());
    String code =
        Cells.fold(condition.sql()).replaceAll("(`(?:[^`]|``)*+`)|'(?:[^'\\\\]|\\\\.)*+'", "$1");
    if (code.matches("(?s).*\\(\\s*select\\b.*")) {
      throw new UsageException(
          flag + " takes no subquery on text. Join it in a view, for --table.");
    }
    List<Operand> operands = new ArrayList<>();
    List<StructField> fields = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      if (Table.isScalar(table.types().get(column)) && names(code, table.names().get(column))) {
        Operand operand =
            Operand.of(table, column, firstValues(table, column, missing), cells.decimal());
        operands.add(operand);
        fields.add(DataTypes.createStructField(operand.name(), operand.type(), true));
      }
    }
    StructType schema = DataTypes.createStructType(fields).add(FAULT, DataTypes.StringType);
    List<Integer> named = operands.stream().map(Operand::column).toList();
    Condition dated =
        condition.datedFor(
            spark.createDataFrame(rowsOf(table, spelt(named), operands, missing, flag), schema));
    return table.withReader(
        request -> {
          JavaRDD<Row> rows =
              rowsOf(table, spelt(named).withUnsplit(request.unsplit()), operands, missing, flag);
          Dataset<Row> frame = spark.createDataFrame(rows, schema);

          if (split != null) {
            dated.requireRepeatable(frame);
          }
          JavaRDD<Row> verdicts =
              frame.select(dated.verdictOn(frame), functions.col(FAULT)).toJavaRDD();
          return table
              .reader()
              .apply(request)
              .zipPartitions(verdicts, (batches, own) -> marked(batches, own, wanted, mark));
        });
  }

  /**
   * Whether a folded condition, without its string literals, has this name as a word of its own.
   */
  private static boolean names(String code, String name) {
    String written = Cells.fold(name).replace("`", "``");
    return code.contains(written)
        && Pattern.compile("(?<!\\w)" + Pattern.quote(written) + "(?!\\w)").matcher(code).find();
  }

  private static ColumnRequest spelt(List<Integer> columns) {
    return ColumnRequest.of(columns).withSpelt(columns);
  }

  /** Those of the first batch that has any. */
  private static List<String> firstValues(Table table, int column, MissingValues missing) {
    List<Object[]> first =
        table
            .reader()
            .apply(spelt(List.of(column)))
            .filter(batch -> !Operand.valuesIn(batch.scalars(column), missing).isEmpty())
            .map(Batch::pack)
            .take(1);
    return first.isEmpty()
        ? List.of()
        : Operand.valuesIn(Batch.unpack(first.get(0)).scalars(column), missing);
  }

  private static JavaRDD<Row> rowsOf(
      Table table,
      ColumnRequest request,
      List<Operand> operands,
      MissingValues missing,
      String flag) {
    return table.reader().apply(request).flatMap(batch -> rowsOf(batch, operands, missing, flag));
  }

  private static Iterator<Row> rowsOf(
      Batch batch, List<Operand> operands, MissingValues missing, String flag) {
    Object[][] rows = new Object[batch.rows()][operands.size() + 1];
    for (int at = 0; at < operands.size(); at++) {
      ScalarColumn cells = batch.scalars(operands.get(at).column());
      Object[] values = new Object[cells.wordCount()];
      String[] faults = new String[values.length];
      for (int index = 0; index < values.length; index++) {
        String word = cells.word(index);
        try {
          values[index] =
              missing.covers(cells, index, word) ? null : operands.get(at).valueOf(word, flag);
        } catch (RowFault fault) {
          faults[index] = fault.getMessage();
        }
      }
      for (int row = 0; row < rows.length; row++) {
        int index = cells.code(row) - ScalarColumn.FIRST_WORD;
        rows[row][at] = values[index];
        if (faults[index] != null) {
          rows[row][operands.size()] = faults[index];
        }
      }
    }
    return Arrays.stream(rows).map(RowFactory::create).iterator();
  }

  /** There is one verdict for each row, in the rows' own order and partitions. */
  private static Iterator<Batch> marked(
      Iterator<Batch> batches, Iterator<Row> verdicts, boolean wanted, long mark) {
    return IteratorUtils.transformedIterator(
        batches,
        batch -> {
          Remarks remarks = batch.remarks();
          for (int row = 0; row < batch.rows(); row++) {
            if (!verdicts.hasNext()) {
              throw new InputChangedException();
            }
            Row verdict = verdicts.next();
            if (batch.lines()[row] == Batch.FILTERED_OUT) {
              continue;
            }
            if (!verdict.isNullAt(1) && remarks.fault.isEmpty()) {
              remarks.fault = verdict.getString(1);
              remarks.faultLine = batch.lines()[row];
            }
            if (verdict.getBoolean(0) != wanted) {
              batch.lines()[row] = mark;
            }
          }
          return batch;
        });
  }
}
