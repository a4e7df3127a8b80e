package io.apbm.model.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarBuilder;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.effect.Readings;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.UsageException;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Scores single rows of raw cells as {@code predict} does, without Spark and on one thread. */
public final class RowScorer {

  private final Schema schema;
  private final List<Input> inputs;
  private final MissingValues missing;
  private final Scorer scorer;
  private final Readings readings;
  private final Entries entries = new Entries();

  public RowScorer(Model model) {
    schema = model.schema();
    inputs = schema.inputs();
    missing = MissingValues.of(schema.missing());
    scorer = new Scorer(model.classifier());
    List<Placed> placed = new ArrayList<>();
    for (Input input : inputs) {
      Input here = input instanceof Input.Vectors vectors ? vectors.fromZero() : input;
      placed.add(new Placed(here, placed.size()));
    }
    readings = new Readings(placed, missing);
  }

  /** Holds the verdict on the last row. */
  public Scorer scorer() {
    return scorer;
  }

  /**
   * In arrays that are reused. A cell is null, a text, a number, a boolean, a time or a {@code
   * double[]}. A bad one is refused.
   */
  public Entries termsOf(Map<String, ?> row) {
    BatchColumn[] cells = new BatchColumn[inputs.size()];
    Arrays.setAll(cells, at -> columnOf(inputs.get(at), row));
    return entries.rowsOf(schema.effects(), readings.of(cells)).apply(0);
  }

  private BatchColumn columnOf(Input input, Map<String, ?> row) {
    refuseIf(!row.containsKey(input.name()), "The model needs the column '{}'.", input.name());
    Object cell = row.get(input.name());
    if (input instanceof Input.Vectors vectors) {
      double[] values = cell instanceof double[] given ? given : new double[0];
      boolean suits =
          values.length == vectors.size() && Arrays.stream(values).allMatch(Double::isFinite);
      refuseIf(!suits, "The model needs {} finite numbers in '{}'.", vectors.size(), input.name());
      int size = values.length;
      return new VectorColumn(
          new int[] {size}, new int[] {0, size}, new int[2], new int[0], values);
    }
    boolean isAmount = cell instanceof Boolean && !input.needsSpellings();
    ScalarColumn column = scalar(isAmount ? (Object) (Boolean.TRUE.equals(cell) ? 1 : 0) : cell);
    if (input instanceof Input.Numbers numbers) {
      readings.useMark(numbers, markOf(column, numbers));
    } else if (input instanceof Input.Times times) {
      String word = column.word(0);
      refuseIf(
          !isMissing(column) && Double.isNaN(times.secondsOf(word)),
          "Column '{}': '{}' is no date or time.",
          input.name(),
          word);
    }
    return column;
  }

  private static ScalarColumn scalar(@Nullable Object cell) {
    ScalarBuilder builder = new ScalarBuilder(1, true);
    if (cell instanceof Duration time) {
      return scalar(time.getSeconds() + time.getNano() / 1e9);
    } else if (cell instanceof Number number) {
      builder.addTyped(0, number.doubleValue(), number.toString());
    } else {
      builder.addText(0, textOf(cell));
    }
    return builder.seal(1);
  }

  /** A {@code java.sql.Timestamp} prints the JVM's clock, and a zoned time the name of its zone. */
  private static String textOf(@Nullable Object cell) {
    if (cell instanceof ZonedDateTime time) {
      return time.toInstant().toString();
    }
    return cell instanceof Date time
            && !(cell instanceof java.sql.Date || cell instanceof java.sql.Time)
        ? time.toInstant().toString()
        : Objects.toString(cell, "");
  }

  private boolean isMissing(ScalarColumn cell) {
    return missing.covers(cell, 0, cell.word(0)) || Cells.isMissingNumber(cell.word(0));
  }

  private DecimalMark markOf(ScalarColumn cell, Input.Numbers input) {
    String word = cell.word(0);
    if (isMissing(cell)) {
      return input.decimal();
    }
    double point = cell.asNumbers(DecimalMark.POINT, missing)[0];
    double comma = cell.asNumbers(DecimalMark.COMMA, missing)[0];
    DecimalMark mark =
        Double.isNaN(point)
            ? DecimalMark.COMMA
            : point < comma || point > comma ? input.markOf(word) : DecimalMark.POINT;
    double number = mark == DecimalMark.POINT ? point : comma;
    if (mark == null || !Double.isFinite(number)) {
      throw UsageException.of("Column '{}': '{}' is not one finite number.", input.name(), word);
    }
    return mark;
  }
}
