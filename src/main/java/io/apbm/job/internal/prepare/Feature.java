package io.apbm.job.internal.prepare;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.apbm.job.internal.read.DecimalMark;
import java.io.Serializable;
import java.util.List;

/** How one column becomes terms of the model. Stored with the model. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Feature.Numeric.class, name = "number"),
  @JsonSubTypes.Type(value = Feature.Categorical.class, name = "category"),
  @JsonSubTypes.Type(value = Feature.Vectorial.class, name = "vector")
})
public sealed interface Feature extends Serializable {
  /** The category of cells with no value. */
  String MISSING_LEVEL = "(missing)";

  String name();

  /** The number of terms. */
  int size();

  String term(int offset);

  /** One term. {@code fill} stands in for a missing value. */
  record Numeric(String name, double fill, DecimalMark decimal) implements Feature {
    @Override
    public int size() {
      return 1;
    }

    @Override
    public String term(int offset) {
      return name;
    }
  }

  /** A term for each level. The reference, and any category unseen in training, has none. */
  record Categorical(String name, String reference, List<String> levels) implements Feature {
    @Override
    public int size() {
      return levels.size();
    }

    @Override
    public String term(int offset) {
      return name + " = " + levels.get(offset);
    }
  }

  /** A term for each element. LIBSVM calls the first of them {@code firstIndex}. */
  record Vectorial(String name, @JsonProperty int size, int firstIndex) implements Feature {
    @Override
    public String term(int offset) {
      return name + "[" + (offset + firstIndex) + "]";
    }
  }
}
