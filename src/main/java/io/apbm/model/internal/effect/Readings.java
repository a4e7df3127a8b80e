package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Reads the columns of a batch for the effects, once their cells have been checked. */
public final class Readings implements Serializable {

  /** An input with this table's decimal mark and first index, and its column there. */
  public record Placed(Input input, int column) implements Serializable {}

  private final Map<String, Placed> places = new HashMap<>();
  private final Map<String, MissingValues> missing = new HashMap<>();
  private final Map<String, Levels> levels = new HashMap<>();
  private transient @Nullable BatchColumn[] batch = {};

  public Readings(List<Placed> inputs, MissingValues usual) {
    inputs.forEach(placed -> places.put(placed.input().name(), placed));
    inputs.forEach(placed -> missing.put(placed.input().name(), placed.input().missing(usual)));
  }

  /** Moves on to these columns. */
  public Readings of(@Nullable BatchColumn[] columns) {
    batch = columns;
    return this;
  }

  private Placed placeOf(Input input) {
    return Objects.requireNonNull(places.get(input.name()));
  }

  private BatchColumn cells(Input input) {
    return Objects.requireNonNull(batch[placeOf(input).column()]);
  }

  private MissingValues missing(Input input) {
    return Objects.requireNonNull(missing.get(input.name()));
  }

  /** NaN where the value is missing. */
  public double[] numbers(Input.Numbers input) {
    return ((ScalarColumn) cells(input))
        .asNumbers(((Input.Numbers) placeOf(input).input()).decimal(), missing(input));
  }

  /** Each row's place among the input's levels. */
  public int[] places(Input.Categories input) {
    Levels known = levels.computeIfAbsent(input.name(), unused -> input.lookup());
    return ((ScalarColumn) cells(input))
        .lookUp(missing(input), (word, typed) -> input.placeOf(known.indexOf(word, typed)));
  }

  /** Something about each row's word. */
  public int[] words(Input.Words input, ToIntFunction<String> lookup) {
    return ((ScalarColumn) cells(input))
        .lookUp(missing(input), (word, typed) -> lookup.applyAsInt(input.spelling(word, typed)));
  }

  public VectorColumn vectors(Input.Vectors input) {
    return (VectorColumn) cells(input);
  }

  /** The index that the first element has in these rows. */
  public int firstIndex(Input.Vectors input) {
    return ((Input.Vectors) placeOf(input).input()).firstIndex();
  }
}
