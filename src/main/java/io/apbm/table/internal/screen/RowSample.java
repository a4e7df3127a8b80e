package io.apbm.table.internal.screen;

import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.NumberColumn;
import io.apbm.table.internal.batch.ScalarColumn;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.FeatureEncoder;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.schema.Feature;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;

/** A few training rows, about as many of each class, which stay on one executor. */
final class RowSample implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int MOST_ROWS = 2000;
  private static final int MOST_CELLS = 1 << 20;

  /** The elements of a longer vector are not looked at. */
  private static final int LONGEST_VECTOR = 1000;

  /** A value that is drawn of each row: a column's, or one element of a vector. */
  record Slot(String name, Feature feature, int column, int element) implements Serializable {
    boolean isCategory() {
      return feature instanceof Feature.Categorical || feature instanceof Feature.Hashed;
    }
  }

  /**
   * Works on the rows: each has its slots, NaN where missing and a hash code for a category, and
   * then its class.
   */
  interface Analysis<T> extends Function<List<double[]>, T>, Serializable {}

  private final RowUses uses;
  private final ExampleEncoder labels;
  private final List<Slot> slots = new ArrayList<>();

  /** For each class, or with trials one for all rows. */
  private final double[] chances;

  RowSample(ExampleEncoder encoder, TableProfile profile) {
    uses = encoder.uses();
    // Without the features, whose levels no task here needs.
    labels =
        new ExampleEncoder(
            new FeatureEncoder(List.of(), uses.missing()),
            uses,
            encoder.classes(),
            encoder.classOf(),
            -1);
    encoder.features().sources().forEach(this::addSlots);
    double[] rows = rowsOfClasses(encoder, profile);
    double secondLargest = Arrays.stream(rows).sorted().toArray()[Math.max(0, rows.length - 2)];
    double each =
        Math.min(
            secondLargest,
            (double) Math.min(MOST_ROWS, MOST_CELLS / (slots.size() + 1)) / rows.length);
    chances = Arrays.stream(rows).map(count -> each / count).toArray();
  }

  private void addSlots(FeatureEncoder.Placed source) {
    Feature feature = source.feature();
    if (feature instanceof Feature.Vectorial vector) {
      for (int at = 0; at < vector.size() && vector.size() <= LONGEST_VECTOR; at++) {
        slots.add(
            new Slot(vector.term(at), vector, source.columns().get(0), at + vector.firstIndex()));
      }
      return;
    }
    Feature light =
        feature instanceof Feature.Categorical
            ? new Feature.Categorical(feature.name(), "", List.of(), true, false)
            : feature;
    for (int at = 0; at < source.columns().size(); at++) {
      slots.add(new Slot(feature.columns().get(at), light, source.columns().get(at), 0));
    }
  }

  private static double[] rowsOfClasses(ExampleEncoder encoder, TableProfile profile) {
    if (encoder.uses().weights().shares() != null) {
      return new double[] {(double) profile.rows()};
    }
    double[] rows = new double[encoder.classOf().length];
    profile
        .column(encoder.uses().label())
        .values
        .counts()
        .forEach(
            (label, count) -> rows[encoder.classes().indexOf(label, false)] += (double) count.rows);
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
    double[] outcomes = labels.outcomesOf(batch);
    long[] keys = uses.keys(batch);
    List<double[]> drawn = new ArrayList<>();
    for (int row = 0; row < rowUses.length; row++) {
      int label = chances.length == 1 ? 0 : (int) outcomes[row];
      if (rowUses[row] == RowUses.Use.TRAINING
          && new SplittableRandom(~keys[row]).nextDouble() < chances[label]) {
        double[] values = new double[slots.size() + 1];
        for (int at = 0; at < slots.size(); at++) {
          values[at] = valueOf(slots.get(at), batch, row);
        }
        values[slots.size()] = label;
        drawn.add(values);
      }
    }
    return drawn.toArray(double[][]::new);
  }

  private double valueOf(Slot slot, Batch batch, int row) {
    if (slot.feature() instanceof Feature.Numeric number) {
      return new NumberColumn(slot.column(), number.decimal()).at(batch, row, uses.missing());
    }
    if (slot.feature() instanceof Feature.Vectorial) {
      return batch.vectors(slot.column()).element(row, slot.element());
    }
    ScalarColumn cells = batch.scalars(slot.column());
    int index = cells.code(row) - ScalarColumn.FIRST_WORD;
    String word = cells.word(index);
    if (uses.missing().covers(cells, index, word)) {
      return Double.NaN;
    }
    return (slot.feature() instanceof Feature.Hashed hashed
            ? hashed.spelling(slot.name(), word, cells.isTyped(index))
            : word)
        .hashCode();
  }
}
