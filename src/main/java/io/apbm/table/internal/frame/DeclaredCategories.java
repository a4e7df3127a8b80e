package io.apbm.table.internal.frame;

import io.apbm.table.internal.batch.Table;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The columns that their writer has marked as categories, though they may hold numbers. */
final class DeclaredCategories {
  private DeclaredCategories() {}

  /** As MLlib's indexers and bucketizers mark them. */
  static Stream<String> in(StructType schema) {
    return Arrays.stream(schema.fields())
        .filter(
            field ->
                field.metadata().contains("ml_attr")
                    && field
                        .metadata()
                        .getMetadata("ml_attr")
                        .json()
                        .contains("\"type\":\"nominal\"")
                    && Table.isScalar(field.dataType()))
        .map(StructField::name);
  }
}
