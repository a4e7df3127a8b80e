package io.apbm.table.internal.schema;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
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
 * @param labelIsText whether the source had types, and the label's was text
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
    Map<String, Baseline> baselines,
    boolean labelIsText)
    implements Serializable {
  public Schema {
    fieldPaths = Objects.requireNonNullElse(fieldPaths, Map.of());
    baselines = Objects.requireNonNullElse(baselines, Map.of());
  }

  /**
   * The type in which predictions compare equal to the label: that of the classes' names, unless
   * the label was text.
   */
  public DataType typeOfLabel() {
    if (labelIsText) {
      return DataTypes.StringType;
    }
    if (allClassesMatch("(?i)true|false")) {
      return DataTypes.BooleanType;
    }
    if (allClassesMatch("0|-?[1-9]\\d{0,17}")) {
      return DataTypes.LongType;
    }
    boolean areNumbers =
        allClassesMatch("-?(0|[1-9]\\d{0,14})(\\.\\d+)?")
            && classes.stream().map(Double::valueOf).distinct().count() == classes.size();
    return areNumbers ? DataTypes.DoubleType : DataTypes.StringType;
  }

  private boolean allClassesMatch(String pattern) {
    return classes.stream().allMatch(name -> name.matches(pattern));
  }

  public int termCount() {
    return Math.toIntExact(features.stream().mapToLong(Feature::size).sum());
  }
}
