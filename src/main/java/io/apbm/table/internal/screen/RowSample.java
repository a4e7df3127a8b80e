package io.apbm.table.internal.screen;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.TableProfile;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;

/** A few training rows, about as many of each class, which stay on one executor. */
final class RowSample implements Serializable {

  private static final int MOST_ROWS = 2000;
  private static final int MOST_CELLS = 1 << 20;

  /** The elements of a longer vector are not looked at. */
  private static final int LONGEST_VECTOR = 1000;

  /** What is drawn of each row: a column's number or word, or one element of a vector. */
  record Slot(String name, Input input, int column, int element) implements Serializable {}

  /** Works on rows of slots and then a class. A gap is NaN, and a category its hash code. */
  interface Analysis<T> extends Function<List<double[]>, T>, Serializable {}

  private final RowUses uses;
  private final Labels labels;
  private final List<Slot> slots = new ArrayList<>();

  /** For each class, or with trials one for all rows. */
  private final double[] chances;

  RowSample(Labels labels, List<Placed> inputs, TableProfile profile) {
    this.labels = labels;
    uses = labels.uses();
    inputs.forEach(placed -> addSlots(placed.input(), placed.column()));
    double[] rows = rowsOfClasses(profile);
    double secondLargest = Arrays.stream(rows).sorted().toArray()[Math.max(0, rows.length - 2)];
    int most = Math.min(MOST_ROWS, MOST_CELLS / (slots.size() + 1));
    double each = Math.min(secondLargest, (double) most / rows.length);
    chances = Arrays.stream(rows).map(count -> each / count).toArray();
  }

  private void addSlots(Input input, int column) {
    if (input instanceof Input.Vectors vector) {
      for (int at = 0; at < vector.size() && vector.size() <= LONGEST_VECTOR; at++) {
        slots.add(new Slot(vector.element(at), vector, column, at + vector.firstIndex()));
      }
    } else {
      // Without the levels, which no task here needs.
      Input light =
          input instanceof Input.Categories || input instanceof Input.Times
              ? new Input.Words(input.name(), true, true)
              : input;
      slots.add(new Slot(input.name(), light, column, 0));
    }
  }

  private double[] rowsOfClasses(TableProfile profile) {
    if (labels.hasTrials()) {
      return new double[] {(double) profile.rows()};
    }
    double[] rows = new double[labels.classOf().length];
    var counts = profile.column(uses.label()).values.counts();
    counts.forEach((label, of) -> rows[labels.classes().indexOf(label, false)] += (double) of.rows);
    return rows;
  }

  List<Slot> slots() {
    return slots;
  }

  /** Of packed batches. Rows travel as bytes, so that Kryo needs no class registered. */
  <T extends Serializable> T analyse(JavaRDD<Object[]> batches, Analysis<T> analysis) {
    JavaRDD<byte[]> results =
        batches
            .map(batch -> Serialized.bytes(draw(Batch.unpack(batch))))
            .repartition(1)
            .mapPartitions(
                parts -> {
                  List<double[]> rows = new ArrayList<>();
                  parts.forEachRemaining(
                      part -> rows.addAll(Arrays.asList(Serialized.<double[][]>read(part))));
                  return List.of(Serialized.bytes(analysis.apply(rows))).iterator();
                });
    return Serialized.read(results.collect().get(0));
  }

  private double[][] draw(Batch batch) {
    RowUses.Use[] rowUses = uses.of(batch);
    double[] outcomes = labels.of(batch);
    long[] keys = uses.keys(batch);
    List<double[]> drawn = new ArrayList<>();
    for (int row = 0; row < rowUses.length; row++) {
      int label = chances.length == 1 ? 0 : (int) outcomes[row];
      if (rowUses[row] == RowUses.Use.TRAINING
          && new SplittableRandom(~keys[row]).nextDouble() < chances[label]) {
        double[] values = new double[slots.size() + 1];
        int own = row;
        Arrays.setAll(values, at -> at < slots.size() ? valueOf(slots.get(at), batch, own) : label);
        drawn.add(values);
      }
    }
    return drawn.toArray(double[][]::new);
  }

  private double valueOf(Slot slot, Batch batch, int row) {
    if (slot.input() instanceof Input.Numbers number) {
      return batch.scalars(slot.column()).numberAt(row, number.decimal(), uses.missing());
    }
    if (!(slot.input() instanceof Input.Words words)) {
      return batch.vectors(slot.column()).element(row, slot.element());
    }
    ScalarColumn cells = batch.scalars(slot.column());
    int index = cells.code(row) - ScalarColumn.FIRST_WORD;
    String word = cells.word(index);
    return uses.missing().covers(cells, index, word)
        ? Double.NaN
        : words.spelling(word, cells.isTyped(index)).hashCode();
  }
}
