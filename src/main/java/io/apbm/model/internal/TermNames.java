package io.apbm.model.internal;

import io.apbm.model.internal.effect.Effect;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The name of each place in the feature vector, made on demand since there may be millions. */
public final class TermNames {
  private final TreeMap<Integer, Effect> byFirstTerm = new TreeMap<>();

  public TermNames(Schema schema) {
    int first = 0;
    for (Effect effect : schema.effects()) {
      byFirstTerm.put(first, effect);
      first += effect.size();
    }
  }

  /** The effects by their first terms, in order. */
  public Map<Integer, Effect> effects() {
    return byFirstTerm;
  }

  public String at(int index) {
    return ownerOf(index).getValue().term(index - ownerOf(index).getKey());
  }

  public Map.Entry<Integer, Effect> ownerOf(int index) {
    return Objects.requireNonNull(byFirstTerm.floorEntry(index));
  }
}
