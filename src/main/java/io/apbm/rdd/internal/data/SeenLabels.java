package io.apbm.rdd.internal.data;

import java.util.BitSet;

/** Guesses from a partition's labels, before the classes are known, how wide its model will be. */
public final class SeenLabels {
  private final BitSet labels = new BitSet();

  public void add(RowTags tags) {
    for (int label : tags.labels()) {
      labels.set(label);
    }
  }

  /** The margins that a row has: one with two classes, else one for each class. */
  public int margins() {
    return labels.cardinality() > 2 ? labels.cardinality() : 1;
  }
}
