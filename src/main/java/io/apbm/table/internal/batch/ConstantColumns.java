package io.apbm.table.internal.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.ScalarColumn;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;

/** Adds columns of text to a table, each with one value for a whole piece. */
public final class ConstantColumns {
  /** Gives a piece's value in each new column, on an executor. */
  public interface Values extends Function<Piece, List<String>>, Serializable {}

  private ConstantColumns() {}

  /** Columns that the input lacks, as missing in every row. */
  public static Table addAbsent(Table table, List<String> names) {
    List<String> blanks = Collections.nCopies(names.size(), "");
    return add(table, names, piece -> blanks, false);
  }

  /** Those that are {@code written} count as the input's own in predictions. */
  public static Table add(Table table, List<String> names, Values values, boolean written) {
    if (names.isEmpty()) {
      return table;
    }
    Table.Traits traits = table.traits();
    Set<String> unwritten = new HashSet<>(traits.unwritten());
    unwritten.addAll(written ? List.of() : names);
    int width = table.names().size();
    List<DataType> types = Collections.nCopies(names.size(), DataTypes.StringType);
    int added = traits.added() + names.size();
    return new Table(
        table.kind(),
        ListUtils.union(table.names(), names),
        table.heading(),
        ListUtils.union(table.types(), types),
        request -> table.reader().apply(request.below(width)).map(batch -> extended(batch, values)),
        table.layout(),
        table.notices(),
        new Table.Traits(
            traits.declared(),
            traits.levels(),
            traits.fieldPaths(),
            added,
            unwritten,
            traits.omitsNulls()));
  }

  private static Batch extended(Batch batch, Values ofPiece) {
    List<String> values = ofPiece.apply(batch.piece());
    int width = batch.columns().length;
    BatchColumn[] columns = Arrays.copyOf(batch.columns(), width + values.size());
    char[] codes = new char[batch.rows()];
    Arrays.fill(codes, (char) ScalarColumn.FIRST_WORD);
    for (int at = 0; at < values.size(); at++) {
      byte[] word = values.get(at).getBytes(UTF_8);
      columns[width + at] =
          new ScalarColumn(codes, new double[0], word, new int[] {word.length}, new double[0]);
    }
    InternalRow cells =
        new GenericInternalRow(values.stream().map(UTF8String::fromString).toArray());
    List<InternalRow> wholeRows =
        batch.wholeRows().stream().<InternalRow>map(row -> new JoinedRow(row, cells)).toList();
    return new Batch(
        batch.piece(), batch.remarks(), batch.lines(), batch.keys(), columns, wholeRows);
  }
}
