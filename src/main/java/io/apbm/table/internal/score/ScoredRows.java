package io.apbm.table.internal.score;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.FrameTable;
import io.apbm.table.internal.profile.BadCells;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Rows that have been checked, scored batch by batch. Each use reads the input again.
 *
 * @param batches is told whether whole rows are wanted
 */
public record ScoredRows(
    SparkSession spark,
    Classifier classifier,
    ScoredColumns columns,
    Function<Boolean, JavaRDD<Batch>> batches,
    RowEncoder encoder,
    BadCells bad) {
  /** The prediction is text. */
  Dataset<Row> rows() {
    UTF8String[][] words =
        columns.added().all().stream()
            .map(
                column ->
                    column.words().stream().map(UTF8String::fromString).toArray(UTF8String[]::new))
            .toArray(UTF8String[][]::new);
    Verdict<InternalRow> joined =
        (batch, row, numbers) -> {
          @Nullable Object[] cells = new Object[numbers.length];
          for (int at = 0; at < cells.length; at++) {
            cells[at] = words[at].length == 0 ? (Object) numbers[at] : words[at][(int) numbers[at]];
            cells[at] = Double.isNaN(numbers[at]) ? null : cells[at];
          }
          return new JoinedRow(batch.wholeRows().get(row), new GenericInternalRow(cells));
        };
    JavaRDD<InternalRow> scored = score(true, joined).flatMap(List::iterator);

    return columns.shownOf(FrameTable.frameOf(spark, scored, columns.all()));
  }

  /** In runs of rows, each with its cell of every added column. */
  public List<double[]> collect() {
    return this.<double[]>score(false, (batch, row, cells) -> cells)
        .map(run -> run.stream().flatMapToDouble(Arrays::stream).toArray())
        .collect();
  }

  private interface Verdict<T> extends Serializable {
    T of(Batch batch, int row, double[] cells);

    default List<T> all(Batch batch, IntFunction<double[]> cells) {
      List<T> scored = new ArrayList<>();
      for (int row = 0; row < batch.rows(); row++) {
        if (batch.lines()[row] != Batch.FILTERED_OUT) {
          scored.add(of(batch, row, cells.apply(row)));
        }
      }
      return scored;
    }
  }

  private <T> JavaRDD<List<T>> score(boolean wholeRows, Verdict<T> verdict) {
    RowEncoder terms = encoder;
    BadCells faults = bad;
    Classifier numbers = classifier;
    AddedColumns added = columns.added();
    return batches
        .apply(wholeRows)
        .mapPartitions(
            part -> {
              Scorer scorer = new Scorer(numbers);
              return IteratorUtils.transformedIterator(
                  part, batch -> verdict.all(batch, added.of(batch, terms, faults, scorer)));
            });
  }
}
