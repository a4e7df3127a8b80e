package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Table;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.mllib.linalg.VectorUDT;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;

/** Parquet cells that hold many numbers: Spark's two kinds of vector, and arrays. */
final class VectorCells {
  private VectorCells() {}

  static boolean isVectorType(DataType type) {
    return type.equals(Table.INDEXED_VALUES)
        || type.equals(SQLDataTypes.VectorType())
        || type instanceof VectorUDT
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType);
  }

  /** For a cell of a column that has a vector type or a plain one. */
  static boolean holds(Object cell) {
    return !(cell instanceof String || cell instanceof Number || cell instanceof Boolean)
        && (cell instanceof Vector
            || cell instanceof org.apache.spark.mllib.linalg.Vector
            || cell instanceof scala.collection.Iterable<?>);
  }

  static Vector read(Object cell) {
    if (cell instanceof Vector vector) {
      return vector;
    }
    if (cell instanceof org.apache.spark.mllib.linalg.Vector old) {
      return old.asML();
    }
    // Through a Row, since an array's own class differs between Scala versions.
    List<Number> elements = RowFactory.create(cell).getList(0);
    return Vectors.dense(
        elements.stream()
            .mapToDouble(element -> element == null ? Double.NaN : element.doubleValue())
            .toArray());
  }
}
