package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the columns of a batch for the effects, once their cells have been checked. */
public final class Readings implements Serializable {

  /** An input with this table's decimal mark and first index, and its column there. */
  public record Placed(Input input, int column) implements Serializable {}

  private final Map<String, Placed> places = new HashMap<>();
  private final Map<String, MissingValues> missing = new HashMap<>();
  private final Map<String, Levels> levels = new HashMap<>();
  private final Map<String, double[]> times = new HashMap<>();

  /** By identity, since an axis may have 100,000 levels to compare. */
  private final IdentityHashMap<Axis.OfLevels, int[]> nodes = new IdentityHashMap<>();

  private transient @Nullable BatchColumn[] batch = {};

  public Readings(List<Placed> inputs, MissingValues usual) {
    inputs.forEach(placed -> places.put(placed.input().name(), placed));
    inputs.forEach(placed -> missing.put(placed.input().name(), placed.input().missing(usual)));
  }

  /** Moves on to these columns. */
  public Readings of(@Nullable BatchColumn[] columns) {
    batch = columns;
    times.clear();
    return this;
  }

  /** From now on this column is read with that decimal mark. */
  public void useMark(Input.Numbers input, DecimalMark mark) {
    Input here = new Input.Numbers(input.name(), mark, input.grouped());
    places.put(input.name(), new Placed(here, placeOf(input).column()));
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

  /** NaN where the value is missing. A column's parts share one reading of it. */
  public double[] seconds(Input.Times input) {
    return times.computeIfAbsent(
        input.name(),
        unused -> {
          List<String> words = new ArrayList<>();
          int[] rows =
              ((ScalarColumn) cells(input))
                  .lookUp(
                      missing(input),
                      (word, typed) -> {
                        words.add(word);
                        return words.size() - 1;
                      });
          double[] seconds = words.stream().mapToDouble(input::secondsOf).toArray();
          return Arrays.stream(rows).mapToDouble(word -> seconds[word]).toArray();
        });
  }

  /** Each row's place among the input's levels. */
  public int[] places(Input.Categories input) {
    return levels(input, (found, isMissing) -> input.placeOf(found));
  }

  /** What to make of a level that the input's lookup found, or did not. */
  public interface OfLevel {
    int of(int found, boolean isMissing);
  }

  public int[] levels(Input.Categories input, OfLevel answer) {
    Levels known = levels.computeIfAbsent(input.name(), unused -> input.lookup());
    return ((ScalarColumn) cells(input))
        .lookUp(
            missing(input),
            (word, typed) ->
                answer.of(known.indexOf(word, typed), word.equals(Input.MISSING_LEVEL)));
  }

  /** Each row's node on the axis. */
  public IntStream nodes(Axis.OfLevels axis) {
    int[] ofPlaces = nodes.computeIfAbsent(axis, Axis.OfLevels::nodesOfPlaces);
    return Arrays.stream(places(axis.input())).map(place -> ofPlaces[place]);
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
