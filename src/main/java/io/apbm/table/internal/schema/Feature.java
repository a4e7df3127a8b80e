package io.apbm.table.internal.schema;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.apbm.table.internal.batch.DecimalMark;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.HashingTF;
import org.jspecify.annotations.Nullable;

/** How a column becomes terms of the model. Stored with the model. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Feature.Numeric.class, name = "number"),
  @JsonSubTypes.Type(value = Feature.Categorical.class, name = "category"),
  @JsonSubTypes.Type(value = Feature.Vectorial.class, name = "vector"),
  @JsonSubTypes.Type(value = Feature.Hashed.class, name = "hash")
})
public sealed interface Feature extends Serializable {
  /** The category of cells with no value. */
  String MISSING_LEVEL = "(missing)";

  /** The category in which the rare ones are pooled. */
  String POOL_LEVEL = "(rare)";

  String name();

  /** The names of the columns that it reads. */
  default List<String> columns() {
    return List.of(name());
  }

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

  /**
   * A term for each level but the reference.
   *
   * @param numbersAreCodes whether 3.1 and 3.10 are different levels; not so in format 1, or where
   *     the source had numbers and not text
   * @param pooled whether other values count as {@link #POOL_LEVEL}, the last level or the
   *     reference
   */
  record Categorical(
      String name, String reference, List<String> levels, boolean numbersAreCodes, boolean pooled)
      implements Feature {
    /** Finds the levels that have a term, and after them the reference. */
    public Levels lookup() {
      return new Levels(
          Stream.concat(levels.stream(), Stream.of(reference)).toList(), numbersAreCodes);
    }

    /** The term of what the lookup found, or -1 if it has none. */
    public int termOf(int found) {
      if (found == Levels.UNKNOWN) {
        return hasTermForUnseen() ? levels.size() - 1 : -1;
      }
      return found < levels.size() ? found : -1;
    }

    boolean hasTermForUnseen() {
      return !levelOfUnseen().equals(reference);
    }

    public String levelOfUnseen() {
      return pooled ? POOL_LEVEL : reference;
    }

    public String levelOfMissing() {
      return reference.equals(MISSING_LEVEL) || levels.contains(MISSING_LEVEL)
          ? MISSING_LEVEL
          : levelOfUnseen();
    }

    @Override
    public int size() {
      return levels.size();
    }

    @Override
    public String term(int offset) {
      return name + " = " + levels.get(offset);
    }
  }

  /**
   * Columns whose values share so many terms, by the hash of MLlib's {@code HashingTF}.
   *
   * @param textColumns those with words, whose text is kept. Null before format 3, in which every
   *     value was hashed as it was spelt.
   */
  record Hashed(List<String> columns, @JsonProperty int size, @Nullable Set<String> textColumns)
      implements Feature {
    /** What is hashed of a value of this column. */
    public String spelling(String column, String value, boolean typed) {
      if (textColumns == null) {
        return value;
      }
      return typed
          ? Codes.ofNumber(value)
          : textColumns.contains(column) ? value : Codes.ofText(value);
    }

    /** What goes before a value of the column at this position among them. */
    public static String prefix(int position) {
      return position + "=";
    }

    public HashingTF hashing() {
      return new HashingTF().setNumFeatures(size);
    }

    @Override
    public String name() {
      return "hash";
    }

    @Override
    public String term(int offset) {
      return name() + "[" + offset + "]";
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
