package io.apbm.job.internal.rules;

import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import io.apbm.job.internal.table.Table;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The columns that the flags pick, by position.
 *
 * @param weight {@link #NONE} if rows are not weighted
 * @param trials likewise
 * @param offset likewise, or if the offset is one term of a vector
 * @param fold likewise
 * @param candidates the columns that may become features, besides the hashed ones
 * @param named whether the user asked for just these candidates
 */
record Roles(
    int label,
    int weight,
    int trials,
    int offset,
    int fold,
    Set<Integer> candidates,
    Set<Integer> categorical,
    Set<Integer> numeric,
    Set<Integer> hashed,
    boolean named) {
  static final int NONE = -1;

  private static final int MOST_HASHED_TERMS = 500_000_000;

  static Roles of(Table table, ColumnOptions options) {
    int label = table.column("--label", options.label.column);
    int weight = options.weight == null ? NONE : table.column("--weight", options.weight);
    int trials = options.trials == null ? NONE : table.column("--trials", options.trials);
    int offset =
        options.offset == null || TermRules.isTerm(table, options.offset)
            ? NONE
            : table.column("--offset", options.offset);
    int fold =
        options.foldColumn == null ? NONE : table.column("--fold-column", options.foldColumn);
    Set<Integer> features = columns(table, "--features", options.features);
    Set<Integer> categorical = columns(table, "--categorical", options.categorical);
    Set<Integer> numeric = columns(table, "--numeric", options.numeric);
    Set<Integer> hashed = columns(table, "--hash", options.hashed);
    if (options.minCount < 1 || options.hashSize < 1 || options.hashSize > MOST_HASHED_TERMS) {
      throw new UsageException(
          "--min-count must be 1 or more, and --hash-size from 1 to 500,000,000.");
    }
    if (!Collections.disjoint(numeric, categorical) || !Collections.disjoint(numeric, hashed)) {
      throw new UsageException("A column in --numeric cannot be in --categorical or --hash too.");
    }
    if (features.contains(label) || hashed.contains(label) || weight == label) {
      throw new UsageException(
          "The label "
              + Text.quote(table.names().get(label))
              + " cannot be a feature or the weight.");
    }
    if (trials != NONE
        && (List.of(label, weight, offset, fold).contains(trials) || hashed.contains(trials))) {
      throw new UsageException(
          "The trials "
              + Text.quote(table.names().get(trials))
              + " cannot be the label, the weight, the offset or the folds too.");
    }
    if (table.kind() == Table.Kind.LIBSVM && label != 0) {
      throw new UsageException("A LIBSVM line starts with its label. Leave --label out.");
    }
    Set<Integer> candidates = new TreeSet<>(features);
    int assembled = table.find("features").orElse(NONE);
    if (features.isEmpty()) {
      // MLlib's custom: such a vector already holds the other columns.
      if (table.kind() == Table.Kind.TYPED
          && assembled != NONE
          && table.types().get(assembled).equals(SQLDataTypes.VectorType())) {
        candidates.add(assembled);
      } else {
        IntStream.range(0, table.names().size()).forEach(candidates::add);
      }
      candidates.removeAll(List.of(label, weight, trials, fold));
      // A struct is there as its fields.
      candidates.removeIf(column -> isStruct(table, column));
    }
    Set<Integer> excluded = columns(table, "--exclude", options.exclude);
    if (fold != NONE
        && (fold == label || fold == weight || features.contains(fold) || hashed.contains(fold))) {
      throw new UsageException(
          "The fold column "
              + Text.quote(table.names().get(fold))
              + " cannot be the label, the weight or a feature too.");
    }
    if (offset != NONE) {
      if (List.of(label, weight, fold).contains(offset)
          || Stream.of(categorical, hashed, excluded).anyMatch(others -> others.contains(offset))) {
        throw new UsageException(
            "The offset "
                + Text.quote(table.names().get(offset))
                + " is a number in the model, and can have no other role.");
      }
      table.requireScalar(offset);
      candidates.add(offset);
      numeric.add(offset);
    }
    hashed.removeAll(excluded);
    candidates.removeAll(excluded);
    candidates.removeAll(hashed);
    return new Roles(
        label,
        weight,
        trials,
        offset,
        fold,
        candidates,
        categorical,
        numeric,
        hashed,
        !features.isEmpty());
  }

  private static Set<Integer> columns(Table table, String flag, List<String> values) {
    return values.stream()
        .flatMap(value -> names(table, value))
        .map(name -> table.column(flag, name))
        .collect(Collectors.toCollection(HashSet::new));
  }

  static boolean isStruct(Table table, int column) {
    return table.types().get(column) instanceof StructType
        && !table.fieldsOf(table.names().get(column)).isEmpty();
  }

  /**
   * A flag's value is one column's name, commas and all, or else a list. A struct stands for its
   * fields.
   */
  static Stream<String> names(Table table, String value) {
    Stream<String> named =
        table.find(value).isPresent() ? Stream.of(value) : Stream.of(value.split(",", -1));
    return named.flatMap(
        name -> {
          OptionalInt column = table.find(name);
          List<String> fields =
              column.isEmpty() || isStruct(table, column.getAsInt())
                  ? table.fieldsOf(name)
                  : List.of();
          return fields.isEmpty() ? Stream.of(name) : fields.stream();
        });
  }
}
