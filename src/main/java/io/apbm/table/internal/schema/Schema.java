package io.apbm.table.internal.schema;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What training learnt about a file's columns. Stored with the model.
 *
 * @param columns all of the file's columns, in order, to match a file that has no header
 * @param classes the label's values in the file's words; of two, the second is the positive one
 * @param missing the user's own spellings of a missing value
 * @param trials the column of their number, if the label is a share of them
 * @param fieldPaths the names that lead to each field of a struct, and to each column whose name
 *     was trimmed
 * @param foldersKeepSpelling whether a folder such as code=007 gave text; not so before format 3
 * @param baselines by column; none before format 3
 */
public record Schema(
    List<String> columns,
    String label,
    List<String> classes,
    List<Feature> features,
    List<String> missing,
    @Nullable String trials,
    Map<String, List<String>> fieldPaths,
    boolean foldersKeepSpelling,
    Map<String, Baseline> baselines)
    implements Serializable {
  public Schema {
    fieldPaths = Objects.requireNonNullElse(fieldPaths, Map.of());
    baselines = Objects.requireNonNullElse(baselines, Map.of());
  }

  public int termCount() {
    return Math.toIntExact(features.stream().mapToLong(Feature::size).sum());
  }
}
