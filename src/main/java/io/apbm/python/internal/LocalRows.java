package io.apbm.python.internal;

import io.apbm.table.internal.frame.FrameTable;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Makes a DataFrame of the typed columns that Python's {@code _columns.py} wrote. PySpark's own
 * conversion needs Python workers or Arrow, refuses text with gaps, and would send all rows again
 * with the tasks of every pass.
 *
 * <p>A chunk of rows is its size, its number of rows, and then its columns. A column is a byte for
 * each row that says whether it is null, and then the parts of its type. A part is its size and its
 * little-endian items.
 */
public final class LocalRows {
  private final ByteBuffer chunk;

  private LocalRows(byte[] chunk) {
    this.chunk = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Of a local file, with the schema in Spark's JSON. Each chunk becomes a partition. */
  public static Dataset<Row> read(String file, String schema, SparkSession spark)
      throws IOException {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    // One for each chunk, so that an executor fetches only its own.
    List<Broadcast<byte[]>> shipped = new ArrayList<>();
    try (DataInputStream in = new DataInputStream(new FileInputStream(file))) {
      while (in.available() > 0) {
        byte[] chunk = new byte[Integer.reverseBytes(in.readInt())];
        in.readFully(chunk);
        shipped.add(context.broadcast(chunk));
      }
    }
    StructType types = (StructType) DataType.fromJson(schema);
    JavaRDD<InternalRow> rows =
        context
            .parallelize(
                IntStream.range(0, shipped.size()).boxed().toList(), Math.max(1, shipped.size()))
            .flatMap(at -> new LocalRows(shipped.get(at).value()).rows(types));
    return FrameTable.frameOf(spark, rows, types);
  }

  private Iterator<InternalRow> rows(StructType types) {
    int count = chunk.getInt();
    IntFunction<Object> rows = struct(types);
    return IntStream.range(0, count).mapToObj(row -> (InternalRow) rows.apply(row)).iterator();
  }

  private ByteBuffer part() {
    int size = chunk.getInt();
    ByteBuffer part = chunk.slice(chunk.position(), size).order(ByteOrder.LITTLE_ENDIAN);
    chunk.position(chunk.position() + size);
    return part;
  }

  private IntFunction<Object> struct(StructType type) {
    List<IntFunction<@Nullable Object>> fields =
        Arrays.stream(type.fields()).map(field -> column(field.dataType())).toList();
    return row -> {
      Object[] cells = new Object[fields.size()];
      Arrays.setAll(cells, at -> fields.get(at).apply(row));
      return new GenericInternalRow(cells);
    };
  }

  private IntFunction<@Nullable Object> column(DataType type) {
    ByteBuffer nulls = part();
    IntFunction<Object> values = values(type);
    return row -> nulls.get(row) != 0 ? null : values.apply(row);
  }

  private IntFunction<Object> values(DataType type) {
    if (type instanceof StructType struct) {
      return struct(struct);
    }
    if (type instanceof UserDefinedType<?> vector) {
      return values(vector.sqlType());
    }
    ByteBuffer own = part();
    if (type instanceof StringType || type instanceof DecimalType) {
      // Codes into a list of words.
      IntFunction<int[]> ranges = ranges(part());
      ByteBuffer letters = part();
      IntFunction<UTF8String> words =
          row -> {
            int[] range = ranges.apply(own.getInt(4 * row));
            return UTF8String.fromBytes(
                letters.array(), letters.arrayOffset() + range[0], range[1] - range[0]);
          };
      return type instanceof DecimalType exact
          ? row ->
              Decimal.apply(
                  new BigDecimal(words.apply(row).toString()), exact.precision(), exact.scale())
          : words::apply;
    }
    if (type instanceof ArrayType array) {
      IntFunction<int[]> ranges = ranges(own);
      IntFunction<@Nullable Object> items = column(array.elementType());
      return row ->
          new GenericArrayData(
              IntStream.range(ranges.apply(row)[0], ranges.apply(row)[1])
                  .mapToObj(items)
                  .toArray());
    }
    return switch (type.typeName()) {
      case "boolean" -> row -> own.get(row) != 0;
      case "byte" -> own::get;
      case "integer" -> row -> own.getInt(4 * row);
      case "float" -> row -> own.getFloat(4 * row);
      case "double" -> row -> own.getDouble(8 * row);
      // A long, or a duration's microseconds. Any other type is null in every row.
      default -> row -> own.getLong(8 * row);
    };
  }

  /** Where each item starts and ends, from where all start and the last ends. */
  private static IntFunction<int[]> ranges(ByteBuffer starts) {
    return at -> new int[] {starts.getInt(4 * at), starts.getInt(4 * at + 4)};
  }
}
