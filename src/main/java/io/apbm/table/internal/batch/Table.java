package io.apbm.table.internal.batch;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * An input in any format, with no meaning given to its columns yet.
 *
 * @param types {@link DataTypes#NullType} for a column that Spark cannot read
 * @param reader reads the rows, lazily
 * @param layout how the file was read, in words
 * @param notices what was passed over or assumed
 * @param traits what else the source tells of its columns
 * @param split the side that it holds, for messages
 */
public record Table(
    Kind kind,
    List<String> names,
    Heading heading,
    List<DataType> types,
    Function<ColumnRequest, JavaRDD<Batch>> reader,
    String layout,
    List<String> notices,
    Traits traits,
    Opening.@Nullable Split split) {
  public Table(
      Kind kind,
      List<String> names,
      Heading heading,
      List<DataType> types,
      Function<ColumnRequest, JavaRDD<Batch>> reader,
      String layout,
      List<String> notices,
      Traits traits) {
    this(kind, names, heading, types, reader, layout, notices, traits, null);
  }

  /** The formats, as far as they bear on what the cells mean. */
  public enum Kind {
    /** Delimited text in which a decimal point is the custom. */
    CSV,
    /** Delimited by semicolons, where either decimal mark is common. */
    SEMICOLON_CSV,
    /** A label, and one column of indexed values. */
    LIBSVM,
    /** One of Spark's sources, whose columns have types. */
    TYPED,
    /** The same from a caller's own DataFrame. */
    FRAME;

    public boolean isTyped() {
      return this == TYPED || this == FRAME;
    }
  }

  /** What a source says of a column besides its type. */
  public enum Declared {
    CATEGORIES,
    /** Text in which numbers were written with a point, as for a column of mixed Python objects. */
    DECIMAL_POINT
  }

  /**
   * What the top of a table shows.
   *
   * @param present whether the columns have names in the file
   * @param firstIsBlank whether the first column has none, as for the row names of pandas or R
   * @param trailingDelimiter whether the last column looks like no more than that
   */
  public record Heading(boolean present, boolean firstIsBlank, boolean trailingDelimiter) {
    public static final Heading COMPLETE = new Heading(true, false, false);
  }

  /**
   * What a source tells of its columns besides their names and types.
   *
   * @param declared by column
   * @param levels in their order, of the columns that declare one
   * @param fieldPaths the names that lead to each column that Spark knows by other names: a field
   *     of a struct, or one whose name was trimmed
   * @param added the last columns, which a position from the end does not count: fields, and names
   *     of folders
   * @param unwritten the columns that are not the input's own, and so stay out of predictions
   * @param omitsNulls whether a column that is null in every row may be absent
   */
  public record Traits(
      Map<String, Declared> declared,
      Map<String, List<String>> levels,
      Map<String, List<String>> fieldPaths,
      int added,
      Set<String> unwritten,
      boolean omitsNulls) {
    public static final Traits NONE = new Traits(Map.of(), Map.of(), Map.of(), 0, Set.of(), false);
  }

  public static boolean isScalar(DataType type) {
    return type instanceof StringType
        || type instanceof NumericType
        || type instanceof BooleanType
        || type instanceof DayTimeIntervalType;
  }

  /** Dates and timestamps, which are read as their ISO text. */
  public static boolean isTime(DataType type) {
    return type instanceof DateType
        || type instanceof TimestampType
        || type instanceof TimestampNTZType;
  }

  /** Spark's two kinds of vector, and arrays of numbers. */
  public static boolean isVector(DataType type) {
    return type.equals(SQLDataTypes.VectorType())
        || type instanceof org.apache.spark.mllib.linalg.VectorUDT
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType);
  }

  /** Distinct names: c1, c2 and so on where the file gives none, and name_2 for a repeat. */
  public static List<String> distinctNames(List<String> written) {
    Set<String> given = new HashSet<>(written);
    Set<String> names = new LinkedHashSet<>();
    for (String cell : written) {
      String base = cell.isEmpty() ? "c" + (names.size() + 1) : cell;
      String name = base;
      for (int repeat = 2;
          names.contains(name) || (!name.equals(cell) && given.contains(name));
          repeat++) {
        name = base + "_" + repeat;
      }
      names.add(name);
    }
    return List.copyOf(names);
  }

  public boolean declares(int column, Declared what) {
    return traits.declared().get(names.get(column)) == what;
  }

  public Table withReader(Function<ColumnRequest, JavaRDD<Batch>> other) {
    return new Table(kind, names, heading, types, other, layout, notices, traits, split);
  }

  public Table as(Opening.@Nullable Split side) {
    return new Table(kind, names, heading, types, reader, layout, notices, traits, side);
  }

  public Table withTraits(Traits others) {
    return new Table(kind, names, heading, types, reader, layout, notices, others, split);
  }

  public Table withNotices(List<String> more) {
    List<String> all = ListUtils.union(more, notices);
    return new Table(kind, names, heading, types, reader, layout, all, traits, split);
  }

  /** The columns before the {@link Traits#added} ones. */
  public List<String> ownNames() {
    return names.subList(0, names.size() - traits.added());
  }

  /** The columns that are fields of the struct with this name, at any depth. */
  public List<String> fieldsOf(String struct) {
    String prefix = Cells.fold(Cells.text(struct)) + ".";
    Stream<String> fields = names.stream().filter(traits.fieldPaths()::containsKey);
    return fields.filter(name -> Cells.fold(name).startsWith(prefix)).toList();
  }

  public void requireScalar(int column) {
    if (!isScalar(types.get(column))) {
      throw UsageException.of(
          "'{}' has the type {}, where a number, a text or a boolean is needed.",
          names.get(column),
          types.get(column).simpleString());
    }
  }

  /** The column with this name, or failing that the only one with it in another letter case. */
  public OptionalInt find(String name) {
    String wanted = Cells.text(name);
    if (names.contains(wanted)) {
      return OptionalInt.of(names.indexOf(wanted));
    }
    String folded = Cells.fold(wanted);
    List<String> alike = names.stream().filter(other -> Cells.fold(other).equals(folded)).toList();
    return alike.size() == 1 ? OptionalInt.of(names.indexOf(alike.get(0))) : OptionalInt.empty();
  }

  /** The column that an option names, or gives by its position: 1 is the first and -1 the last. */
  public int column(String flag, String nameOrPosition) {
    OptionalInt named = find(nameOrPosition);
    if (named.isPresent()) {
      return named.getAsInt();
    }
    if (nameOrPosition.matches(takesPositions() ? "-?[1-9]\\d{0,8}" : "-[1-9]\\d{0,8}")) {
      int position = Integer.parseInt(nameOrPosition);
      int end = ownNames().size() - (heading.trailingDelimiter() ? 1 : 0);
      int column = position > 0 ? position - 1 : end + position;
      if (column >= 0 && column < names.size()) {
        return column;
      }
    }
    var nearest = Text.nearest(nameOrPosition, names);
    String hint = nearest.map(near -> "Did you mean " + Text.quote(near) + "? ").orElse("");
    throw UsageException.of(
        flag + ": there is no column '{}'. {}{}", nameOrPosition, hint, describeColumns());
  }

  /** Where columns are named by numbers, as in a frame made from an array, a number is a name. */
  private boolean takesPositions() {
    return kind != Kind.FRAME || names.stream().noneMatch(name -> name.matches("\\d+"));
  }

  public String describeColumns() {
    String positions =
        "; a position from 1 to " + names.size() + " also serves, and -1 is the last";
    return "The columns are " + Text.list(names) + (takesPositions() ? positions : "") + ".";
  }
}
