package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The columns that the options pick, by position.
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
    int label = table.column(TableOption.LABEL.flag(), options.label());
    int weight = options.column(table, TableOption.WEIGHT);
    int trials = options.column(table, TableOption.TRIALS);
    String offsetName = options.given().text(TableOption.OFFSET);
    int offset =
        offsetName != null && TermRules.isTerm(table, offsetName)
            ? NONE
            : options.column(table, TableOption.OFFSET);
    int fold = options.column(table, TableOption.FOLD_COLUMN);
    Set<Integer> features = options.columns(table, TableOption.FEATURES);
    Set<Integer> categorical = options.columns(table, TableOption.CATEGORICAL);
    Set<Integer> numeric = options.columns(table, TableOption.NUMERIC);
    Set<Integer> hashed = options.columns(table, TableOption.HASH);
    if (options.minCount() < 1
        || options.hashSize() < 1
        || options.hashSize() > MOST_HASHED_TERMS) {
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
    Set<Integer> excluded = options.columns(table, TableOption.EXCLUDE);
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

  static boolean isStruct(Table table, int column) {
    return table.types().get(column) instanceof StructType
        && !table.fieldsOf(table.names().get(column)).isEmpty();
  }

  /**
   * An option's value is one column's name, commas and all, or else a list. A struct stands for its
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
