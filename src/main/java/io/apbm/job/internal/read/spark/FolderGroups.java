package io.apbm.job.internal.read.spark;

import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.store.InputFiles;
import io.apbm.table.internal.store.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Loads all files of an input. Given a folder, Spark passes over subfolders in silence unless they
 * are named key=value, and given files it does not see those names. So files go in groups.
 */
final class FolderGroups {
  /**
   * The files below a folder whose partition folders have these keys; no folder if they have none.
   */
  private record Group(@Nullable Location base, List<String> keys) {}

  /** Spark asks the store about every path that it is given, so from here on a folder is better. */
  private static final int MANY_FILES = 100;

  /** Spark would take these for numbers, and lose their spelling: 007, 1.10, 12e3, 5d. */
  private static final Pattern CODE = Pattern.compile("0\\d+|\\d+\\.\\d+0|\\d+([eE]\\d+|[dDfF])");

  private FolderGroups() {}

  static Dataset<Row> load(InputFiles input, Supplier<DataFrameReader> readers, Opening opening) {
    Set<Location> roots = Set.copyOf(input.roots());
    for (Location log : input.logs()) {
      if (log.name().equals(InputFiles.STREAM_LOG)) {
        if (!roots.equals(Set.of(log.parent()))) {
          throw new UsageException(
              log.parent()
                  + " was written by a stream, whose log Spark follows only if that folder is the whole input.");
        }
        return readers.get().load(log.parent().literalGlob());
      }
    }
    Map<Group, List<Location>> groups = new LinkedHashMap<>();
    Set<String> codes = new HashSet<>();
    for (InputFiles.Entry file : input.files()) {
      InputFiles.Partition partition = input.partitionOf(file.location());
      Map<String, String> values = partition.values();
      groups
          .computeIfAbsent(
              new Group(values.isEmpty() ? null : partition.base(), List.copyOf(values.keySet())),
              unused -> new ArrayList<>())
          .add(file.location());
      values.forEach(
          (key, value) -> {
            if (opening.foldersKeepSpelling() && CODE.matcher(value).matches()) {
              codes.add(key);
            }
          });
    }
    if (input.isWhole()
        && input.files().size() > MANY_FILES
        && groups.size() == 1
        && roots.size() == 1) {
      Location base = groups.keySet().iterator().next().base();
      if (base == null
          ? input.files().stream().allMatch(file -> roots.contains(file.location().parent()))
          : roots.contains(base)) {
        return withText(codes, readers.get(), input.roots().get(0).literalGlob());
      }
    }
    List<Dataset<Row>> parts = new ArrayList<>();
    groups.forEach(
        (group, files) -> {
          DataFrameReader reader = readers.get();
          if (group.base() != null) {
            reader.option("basePath", group.base().uri());
          }
          parts.add(
              withText(
                  codes, reader, files.stream().map(Location::literalGlob).toArray(String[]::new)));
        });
    return UnlikeParts.union(parts);
  }

  /** Loads the paths, with these keys of their folders as text. */
  private static Dataset<Row> withText(Set<String> keys, DataFrameReader reader, String... paths) {
    Dataset<Row> inferred = reader.load(paths);
    StructType schema =
        new StructType(
            Arrays.stream(inferred.schema().fields())
                .map(
                    field ->
                        keys.contains(field.name())
                            ? DataTypes.createStructField(field.name(), DataTypes.StringType, true)
                            : field)
                .toArray(StructField[]::new));
    return schema.equals(inferred.schema()) ? inferred : reader.schema(schema).load(paths);
  }
}
