package io.apbm.table.internal.schema;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The name of each place in the feature vector, made on demand since there may be millions. */
public final class TermNames {
  private final TreeMap<Integer, Feature> byFirstTerm = new TreeMap<>();

  public TermNames(Schema schema) {
    int first = 0;
    for (Feature feature : schema.features()) {
      byFirstTerm.put(first, feature);
      first += feature.size();
    }
  }

  public String at(int index) {
    Map.Entry<Integer, Feature> owner = ownerOf(index);
    return owner.getValue().term(index - owner.getKey());
  }

  /** The level that a category's term is compared with; empty for any other term. */
  public String referenceAt(int index) {
    return ownerOf(index).getValue() instanceof Feature.Categorical categories
        ? categories.reference()
        : "";
  }

  private Map.Entry<Integer, Feature> ownerOf(int index) {
    return Objects.requireNonNull(byFirstTerm.floorEntry(index));
  }
}
