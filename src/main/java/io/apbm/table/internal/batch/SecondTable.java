package io.apbm.table.internal.batch;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.BatchColumn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** Joins a second table to a training table, as its held-out rows. */
public final class SecondTable {
  private SecondTable() {}

  /** Columns go by their names. The second needs only those that are read. */
  public static Table heldOutBeside(Table first, Table second) {
    int width = first.names().size();
    return first
        .withNotices(second.notices())
        .withReader(
            request -> {
              Map<Integer, Integer> places = new HashMap<>();
              request.columns().stream()
                  .sorted()
                  .forEach(column -> places.put(column, placeOf(first, column, second)));
              JavaRDD<Batch> others = second.reader().apply(request.moved(places));
              return first
                  .reader()
                  .apply(request)
                  .union(others.map(batch -> heldOut(batch, places, width)));
            });
  }

  private static int placeOf(Table first, int column, Table second) {
    String name = first.names().get(column);
    int place = second.find(name).orElse(-1);
    refuseIf(
        place < 0,
        "--holdout-input lacks the column '{}'. Add it, or leave it out with --exclude. {}",
        name,
        second.describeColumns());
    DataType own = first.types().get(column);
    DataType other = second.types().get(place);
    refuseIf(
        !familyOf(own).equals(familyOf(other)),
        "'{}' has the type {} in the training rows, and {} in --holdout-input. Give it one type, or store both in one format.",
        name,
        own.simpleString(),
        other.simpleString());
    return place;
  }

  /** The types of one family give cells that read alike. */
  private static String familyOf(DataType type) {
    if (Table.isVector(type) || Table.isTime(type)) {
      return Table.isTime(type) ? "time" : "vector";
    }
    return type instanceof NumericType
        ? "number"
        : type instanceof StringType ? "text" : type.typeName();
  }

  private static Batch heldOut(Batch batch, Map<Integer, Integer> places, int width) {
    @Nullable BatchColumn[] columns = new BatchColumn[width];
    places.forEach((column, place) -> columns[column] = batch.columns()[place]);
    batch.heldOut().set(0, batch.rows());
    return batch.withColumns(columns, List.of());
  }
}
