package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.Collections;
import java.util.EnumSet;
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
 * The columns that the options pick, by position.
 *
 * @param weight {@link #NONE} if rows are not weighted
 * @param trials likewise
 * @param offset likewise, or if the offset is one term of a vector
 * @param fold likewise
 * @param cluster likewise
 * @param candidates the columns that may become features, besides the hashed ones
 * @param named whether the user asked for just these candidates
 */
public record Roles(
    int label,
    int weight,
    int trials,
    int offset,
    int fold,
    int cluster,
    Set<Integer> candidates,
    Set<Integer> categorical,
    Set<Integer> numeric,
    Set<Integer> hashed,
    boolean named) {
  static final int NONE = -1;

  static Roles of(Table table, TableOptions options) {
    int label = table.column(TableOption.LABEL.flag(), options.text(TableOption.LABEL));
    int weight = column(table, options, TableOption.WEIGHT);
    int trials = column(table, options, TableOption.TRIALS);
    boolean offsetIsTerm = TermRules.isTerm(table, options.text(TableOption.OFFSET));
    int offset = offsetIsTerm ? NONE : column(table, options, TableOption.OFFSET);
    int fold = column(table, options, TableOption.FOLD_COLUMN);
    int cluster = column(table, options, TableOption.CLUSTER);
    refuseIf(cluster == label, "The label cannot be --cluster too.");
    Set<Integer> features = columns(table, options, TableOption.FEATURES);
    Set<Integer> categorical = columns(table, options, TableOption.CATEGORICAL);
    Set<Integer> numeric = columns(table, options, TableOption.NUMERIC);
    Set<Integer> hashed = columns(table, options, TableOption.HASH);

    refuseIf(
        !Collections.disjoint(numeric, categorical) || !Collections.disjoint(numeric, hashed),
        "A column in --numeric cannot be in --categorical or --hash too.");
    if (features.contains(label) || hashed.contains(label) || weight == label) {
      throw UsageException.of(
          "The label '{}' cannot be a feature or the weight.", table.names().get(label));
    }
    if (trials != NONE
        && (List.of(label, weight, offset, fold).contains(trials) || hashed.contains(trials))) {
      throw UsageException.of(
          "The trials '{}' cannot be the label, the weight, the offset or the folds too.",
          table.names().get(trials));
    }
    if (table.kind() == Table.Kind.LIBSVM && label != 0) {
      throw new UsageException("A LIBSVM line starts with its label. Leave --label out.");
    }
    Set<Integer> candidates = new TreeSet<>(features);
    int assembled = table.find("features").orElse(NONE);
    if (features.isEmpty()) {
      // MLlib's custom: such a vector already holds the other columns.
      if (table.kind().isTyped()
          && assembled != NONE
          && table.types().get(assembled).equals(SQLDataTypes.VectorType())) {
        candidates.add(assembled);
      } else {
        IntStream.range(0, table.names().size()).forEach(candidates::add);
      }
      candidates.removeAll(List.of(label, weight, trials, fold, cluster));
      // A struct is there as its fields.
      candidates.removeIf(column -> isStruct(table, column));
    }
    Set<Integer> excluded = columns(table, options, TableOption.EXCLUDE);
    if (fold != NONE
        && (fold == label || fold == weight || features.contains(fold) || hashed.contains(fold))) {
      throw UsageException.of(
          "The fold column '{}' cannot be the label, the weight or a feature too.",
          table.names().get(fold));
    }
    if (offset != NONE) {
      if (List.of(label, weight, fold).contains(offset)
          || Stream.of(categorical, hashed, excluded).anyMatch(others -> others.contains(offset))) {
        throw UsageException.of(
            "The offset '{}' is a number in the model, and can have no other role.",
            table.names().get(offset));
      }
      table.requireScalar(offset);
      candidates.add(offset);
      numeric.add(offset);
    }
    hashed.removeAll(excluded);
    candidates.removeAll(excluded);
    candidates.removeAll(hashed);
    boolean named = !features.isEmpty();
    return new Roles(
        label,
        weight,
        trials,
        offset,
        fold,
        cluster,
        candidates,
        categorical,
        numeric,
        hashed,
        named);
  }

  private static int column(Table table, TableOptions options, TableOption option) {
    return options.has(option) ? table.column(option.flag(), options.text(option)) : NONE;
  }

  static Set<Integer> columns(Table table, TableOptions options, TableOption option) {
    return options.texts(option).stream()
        .flatMap(value -> names(table, value))
        .map(name -> table.column(option.flag(), name))
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The names that the user expects the header to hold. */
  public static List<String> mentioned(TableOptions options) {
    Set<TableOption> lists = EnumSet.range(TableOption.FEATURES, TableOption.NUMERIC);
    lists.addAll(List.of(TableOption.HASH, TableOption.INCREASING, TableOption.DECREASING));
    Stream<String> listed = lists.stream().flatMap(option -> options.texts(option).stream());
    return Stream.concat(Stream.of(options.text(TableOption.LABEL)), listed)
        .flatMap(names -> Stream.concat(Stream.of(names), Stream.of(names.split(",", -1))))
        .filter(name -> !name.isBlank())
        .toList();
  }

  static boolean isStruct(Table table, int column) {
    return table.types().get(column) instanceof StructType
        && !table.fieldsOf(table.names().get(column)).isEmpty();
  }

  /** A value is one column's name, commas and all, or a list. A struct stands for its fields. */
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
