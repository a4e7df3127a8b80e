package io.apbm.model.internal.message;

import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.Objects;
import org.apache.commons.text.CaseUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a warning is about, for a program to read.
 *
 * @param figure the one that caused it, if there is one
 */
public record Concern(Kind kind, @Nullable String column, @Nullable Double figure)
    implements Serializable {
  /** The reports have these names in camel case, so they are public API. */
  public enum Kind {
    ABSENT_KEY,
    CHECKPOINT,
    COLD_START,
    COLUMN_DRIFT,
    FEW_CLUSTERS,
    FLAT_EFFECT,
    LABEL_CODING,
    LEAK,
    METHOD_SETTING,
    MISSING_CLASS,
    NOT_CONVERGED,
    RARE_LEVELS,
    SCORE_DRIFT,
    SEPARABLE,
    SMALL_WEIGHTS,
    UNUSED_CODE;

    public Concern alone() {
      return new Concern(this, null, null);
    }

    public Concern in(String column) {
      return new Concern(this, column, null);
    }

    @JsonValue
    String key() {
      return CaseUtils.toCamelCase(name(), false, '_');
    }
  }

  public Concern at(double value) {
    return new Concern(kind, column, value);
  }

  /** Whatever their figures. */
  public boolean isLike(@Nullable Concern other) {
    return other != null && kind == other.kind && Objects.equals(column, other.column);
  }
}
