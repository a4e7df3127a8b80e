package io.apbm.python.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.table.internal.frame.FrameTable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/**
 * Makes a DataFrame of the typed columns that Python's {@code _columns.py} wrote. PySpark's own
 * conversion needs Python workers or Arrow, refuses text with gaps, and would send all rows again
 * with the tasks of every pass.
 *
 * <p>A chunk of rows is a run of columns. A column is a part with a byte for each row that says
 * whether it is null, and then the parts of its type. A part is its size and its little-endian
 * items.
 */
public final class LocalRows {
  private static final String CHUNKS = "apbm_local_chunks";

  private final ByteBuffer chunk;

  private LocalRows(byte[] chunk) {
    this.chunk = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Of so many local files, named by the prefix and their number, with the schema in Spark's JSON.
   * Each holds a chunk, which becomes a partition.
   */
  public static Dataset<Row> read(String prefix, int chunks, String schema, SparkSession spark) {
    return of(
        at -> Uncheck.apply(Files::readAllBytes, Path.of(prefix + at)), chunks, schema, spark);
  }

  /**
   * From a client of Spark Connect, they come as one column: the schema, and then the chunks. Other
   * rows stay as they are.
   */
  public static Dataset<?> unpacked(Dataset<?> rows) {
    if (!List.of(rows.columns()).equals(List.of(CHUNKS))) {
      return rows;
    }
    List<byte[]> cells = rows.as(Encoders.BINARY()).collectAsList();
    return of(
        at -> cells.get(at + 1),
        cells.size() - 1,
        new String(cells.get(0), UTF_8),
        rows.sparkSession());
  }

  private static Dataset<Row> of(
      IntFunction<byte[]> chunk, int chunks, String schema, SparkSession spark) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    List<Integer> numbers = IntStream.range(0, chunks).boxed().toList();
    // One for each chunk, so that an executor fetches only its own.
    List<Broadcast<byte[]>> shipped =
        numbers.parallelStream().map(at -> context.broadcast(chunk.apply(at))).toList();
    StructType types = (StructType) DataType.fromJson(schema);
    JavaRDD<InternalRow> rows =
        context
            .parallelize(numbers, Math.max(1, chunks))
            .flatMap(at -> new LocalRows(shipped.get(at).value()).rows(types));
    return FrameTable.frameOf(spark, rows, types);
  }

  private Iterator<InternalRow> rows(StructType types) {
    int count = chunk.getInt(0);
    OnHeapColumnVector[] columns = OnHeapColumnVector.allocateColumns(count, types);
    Arrays.stream(columns).forEach(this::fill);
    return new ColumnarBatch(columns, count).rowIterator();
  }

  private ByteBuffer part() {
    int size = chunk.getInt();
    ByteBuffer part = chunk.slice(chunk.position(), size).order(ByteOrder.LITTLE_ENDIAN);
    chunk.position(chunk.position() + size);
    return part;
  }

  private void fill(WritableColumnVector column) {
    ByteBuffer nulls = part();
    int rows = nulls.capacity();
    column.reserve(rows);
    if (column.dataType() instanceof StructType struct) {
      IntStream.range(0, struct.size()).mapToObj(column::getChild).forEach(this::fill);
    } else if (column.dataType() instanceof ArrayType) {
      IntBuffer starts = part().asIntBuffer();
      for (int row = 0; row < rows; row++) {
        column.putArray(row, starts.get(row), starts.get(row + 1) - starts.get(row));
      }
      fill(column.arrayData());
    } else if (column.dataType() instanceof StringType
        || column.dataType() instanceof DecimalType) {
      fillWithWords(column, rows);
    } else {
      fillWithNumbers(column, rows);
    }
    for (int row = 0; row < rows; row++) {
      if (nulls.get(row) != 0) {
        column.putNull(row);
      }
    }
  }

  /** From codes, where each word starts, and the words' letters. */
  private void fillWithWords(WritableColumnVector column, int rows) {
    IntBuffer codes = part().asIntBuffer();
    IntBuffer starts = part().asIntBuffer();
    ByteBuffer letters = part();
    for (int row = 0; row < rows; row++) {
      int start = letters.arrayOffset() + starts.get(codes.get(row));
      int length = letters.arrayOffset() + starts.get(codes.get(row) + 1) - start;
      if (column.dataType() instanceof DecimalType type) {
        BigDecimal number = new BigDecimal(new String(letters.array(), start, length, UTF_8));
        column.putDecimal(
            row, Decimal.apply(number, type.precision(), type.scale()), type.precision());
      } else {
        column.putByteArray(row, letters.array(), start, length);
      }
    }
  }

  private void fillWithNumbers(WritableColumnVector column, int rows) {
    int start = part().arrayOffset();
    switch (column.dataType().typeName()) {
      case "boolean", "byte" -> column.putBytes(0, rows, chunk.array(), start);
      case "integer" -> column.putIntsLittleEndian(0, rows, chunk.array(), start);
      case "float" -> column.putFloatsLittleEndian(0, rows, chunk.array(), start);
      case "double" -> column.putDoublesLittleEndian(0, rows, chunk.array(), start);
      // It stands for what Spark cannot hold, and is null in every row.
      case "binary" -> {}
      // A long, or a duration's microseconds.
      default -> column.putLongsLittleEndian(0, rows, chunk.array(), start);
    }
  }
}
