package io.apbm.model.internal.effect;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** The terms of one row that are not zero, in rising order. The arrays are reused. */
public final class Entries {
  private int[] indices = new int[64];
  private double[] values = new double[64];
  private int count;

  /** The first term of the effect that is being added. */
  private int first;

  /** Of a batch. The function gives these entries, filled with a row's terms. */
  public IntFunction<Entries> rowsOf(List<Effect> effects, Readings batch) {
    Effect.Terms[] terms =
        effects.stream().map(effect -> effect.encode(batch)).toArray(Effect.Terms[]::new);
    int[] sizes = effects.stream().mapToInt(Effect::size).toArray();
    return row -> {
      count = 0;
      first = 0;
      for (int at = 0; at < terms.length; first += sizes[at++]) {
        terms[at].addTo(this, row);
      }
      return this;
    };
  }

  public void add(int term, double value) {
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
      indices = Arrays.copyOf(indices, 2 * count);
    }
    indices[count] = first + term;
    values[count] = value;
    count += value == 0 ? 0 : 1;
  }

  /** Shares the value between the two nodes around a position, which counts from this term. */
  public void addShared(int term, double position, double value) {
    int node = (int) position;
    add(term + node, value * (1 - (position - node)));
    add(term + node + 1, value * (position - node));
  }

  public int count() {
    return count;
  }

  public int[] indices() {
    return indices;
  }

  public double[] values() {
    return values;
  }
}
