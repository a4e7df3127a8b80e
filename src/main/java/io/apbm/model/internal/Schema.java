package io.apbm.model.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Effect;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A model before it has coefficients: what training learnt about a table's columns.
 *
 * @param columns all of the table's columns, in order, to match a file that has no header
 * @param classes the label's values in the table's words; of two, the second is the positive one
 * @param missing the user's own spellings of a missing value
 * @param trials the column of their number, if the label is a share of them
 * @param fieldPaths the names that lead to each field of a struct, and to each column whose name
 *     was trimmed
 * @param foldersKeepSpelling whether a folder such as code=007 gave text
 * @param baselines by column
 * @param types by column, as far as the source declared one that scoring must know
 */
public record Schema(
    List<String> columns,
    String label,
    List<String> classes,
    List<Effect> effects,
    List<String> missing,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String trials,
    Map<String, List<String>> fieldPaths,
    boolean foldersKeepSpelling,
    Map<String, Baseline> baselines,
    Map<String, Type> types)
    implements Serializable {
  /** The first three are kept for the label, whose predictions must equal it. */
  public enum Type {
    TEXT,
    FLOAT,
    DOUBLE,
    ARRAY,
    DURATION
  }

  public Schema {
    fieldPaths = Objects.requireNonNullElse(fieldPaths, Map.of());
    baselines = Objects.requireNonNullElse(baselines, Map.of());
  }

  public Schema with(List<Effect> others) {
    return new Schema(
        columns,
        label,
        classes,
        others,
        missing,
        trials,
        fieldPaths,
        foldersKeepSpelling,
        baselines,
        types);
  }

  public List<Input> inputs() {
    return effects.stream().<Input>flatMap(effect -> effect.inputs().stream()).distinct().toList();
  }

  public <T extends Input> List<T> inputs(Class<T> type) {
    return inputs().stream().filter(type::isInstance).map(type::cast).toList();
  }

  public int termCount() {
    return Math.toIntExact(effects.stream().mapToLong(Effect::size).sum());
  }
}
