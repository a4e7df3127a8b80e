package io.apbm.table.internal.frame;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DateOrder;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A column of text that holds dates.
 *
 * @param flag that gave the condition
 * @param order null if its values leave that open
 * @param isIso whether its first values are plain dates such as 2025-01-31, which sort as text
 * @param example one of its values
 */
record DateColumn(
    String flag,
    String name,
    @Nullable DateOrder order,
    boolean needsOrder,
    boolean isIso,
    String example)
    implements Serializable {
  private static final int FIRST_ROWS = 1000;
  private static final AtomicLong FUNCTIONS = new AtomicLong();

  /** Empty unless most of its first values are dates. It reads on only until the order shows. */
  static Optional<DateColumn> of(String flag, Dataset<Row> rows, String name) {
    JavaRDD<String> values =
        rows.select(functions.col(Text.identifier(name)))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .map(row -> row.isNullAt(0) ? "" : Cells.text(row.getString(0)))
            .filter(value -> !Cells.isMissingNumber(value));
    List<String> first = values.take(FIRST_ROWS);
    List<String> dates =
        first.stream().filter(value -> !DateOrder.reading(value).isEmpty()).toList();
    if (2 * dates.size() <= first.size()) {
      return Optional.empty();
    }
    boolean needsOrder =
        dates.stream().anyMatch(date -> date.matches("(?s)([a-zA-Z]+,? )?\\d\\d?[-/ ]\\d.*"));
    DateOrder order =
        !needsOrder
            ? null
            : values.filter(value -> DateOrder.reading(value).size() == 1).take(1).stream()
                .flatMap(value -> DateOrder.reading(value).stream())
                .findFirst()
                .orElse(null);
    return Optional.of(
        new DateColumn(
            flag,
            name,
            order,
            needsOrder,
            dates.stream().allMatch(DateColumn::isIso),
            dates.get(0)));
  }

  static boolean isIso(String text) {
    return text.matches("\\d{4}-\\d\\d-\\d\\d");
  }

  boolean isAmbiguous() {
    return needsOrder && order == null;
  }

  /** Registers a function that reads its cells as times, and gives its name. */
  String register(SparkSession spark) {
    refuseIf(
        isAmbiguous(),
        flag + ": the order of day and month in '{}' is ambiguous, as in '{}'. Say it with {}.",
        name,
        example,
        "to_date(%s, 'M/d/yyyy') or to_date(%1$s, 'd/M/yyyy')".formatted(Text.identifier(name)));
    String function = "time_in_text_" + FUNCTIONS.incrementAndGet();
    spark
        .udf()
        .register(
            function,
            (UDF1<@Nullable String, @Nullable LocalDateTime>) this::timeOf,
            DataTypes.TimestampNTZType);
    return function;
  }

  private @Nullable LocalDateTime timeOf(@Nullable String cell) {
    String text = cell == null ? "" : Cells.text(cell);
    return Cells.isMissingNumber(text) ? null : read(flag, text, order, name);
  }

  /** A cell of the column, or a text that it is compared with. */
  static LocalDateTime read(String flag, String text, @Nullable DateOrder order, String column) {
    Set<DateOrder> orders = DateOrder.reading(text);
    DateOrder chosen =
        order != null
            ? order
            : orders.isEmpty() || DateOrder.isAmbiguous(text) ? null : orders.iterator().next();
    LocalDateTime time = chosen == null ? null : chosen.parse(text);
    if (time == null) {
      throw UsageException.of(
          flag + " reads '{}' as dates, and '{}' {}. Write it as 2025-01-31.",
          column,
          text,
          orders.isEmpty()
              ? "is none"
              : order == null
                  ? "is ambiguous in the order of day and month"
                  : "has day and month in another order than its others");
    }
    return time;
  }
}
