package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;

/**
 * The columns that the flags pick, by position.
 *
 * @param weight {@link #NONE} if rows are not weighted
 * @param candidates the columns that may become features
 * @param named whether the user asked for just these candidates
 */
record Roles(
    int label, int weight, Set<Integer> candidates, Set<Integer> categorical, boolean named) {
  static final int NONE = -1;

  static Roles of(Table table, ColumnOptions options) {
    int label = table.column("--label", options.label);
    int weight = options.weight == null ? NONE : table.column("--weight", options.weight);
    Set<Integer> features = columns(table, "--features", options.features);
    Set<Integer> categorical = columns(table, "--categorical", options.categorical);
    if (features.contains(label) || weight == label) {
      throw new UsageException(
          "The label "
              + Text.quote(table.names().get(label))
              + " cannot be a feature or the weight.");
    }
    if (table.kind() == Table.Kind.LIBSVM && label != 0) {
      throw new UsageException("A LIBSVM line starts with its label. Leave --label out.");
    }
    Set<Integer> candidates = new TreeSet<>(features);
    int assembled = table.find("features").orElse(NONE);
    if (features.isEmpty()) {
      // MLlib's custom: such a vector already holds the other columns.
      if (assembled != NONE && table.types().get(assembled).equals(SQLDataTypes.VectorType())) {
        candidates.add(assembled);
      } else {
        IntStream.range(0, table.names().size()).forEach(candidates::add);
      }
      candidates.removeAll(Set.of(label, weight));
    }
    candidates.removeAll(columns(table, "--exclude", options.exclude));
    return new Roles(label, weight, candidates, categorical, !features.isEmpty());
  }

  /** Each value is one column's name, commas and all, or else a list. */
  private static Set<Integer> columns(Table table, String flag, List<String> values) {
    Set<Integer> columns = new HashSet<>();
    for (String value : values) {
      String[] names = table.find(value).isPresent() ? new String[] {value} : value.split(",", -1);
      for (String name : names) {
        columns.add(table.column(flag, name));
      }
    }
    return columns;
  }
}
