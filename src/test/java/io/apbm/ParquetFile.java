package io.apbm;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/** Writes Parquet as other tools than Spark do. */
public final class ParquetFile {
  private ParquetFile() {}

  /** The columns are in Parquet's own notation, and the footer takes these notes. */
  public static Path write(Path file, String columns, Map<String, String> notes, Object[]... rows)
      throws IOException {
    MessageType type = MessageTypeParser.parseMessageType("message m { " + columns + " }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toString()))
            .withType(type)
            .withExtraMetaData(notes)
            .build()) {
      for (Object[] row : rows) {
        Group group = new SimpleGroup(type);
        for (int at = 0; at < row.length; at++) {
          Number number = (Number) row[at];
          switch (type.getType(at).asPrimitiveType().getPrimitiveTypeName()) {
            case INT32 -> group.add(at, number.intValue());
            case INT64 -> group.add(at, number.longValue());
            case FLOAT -> group.add(at, number.floatValue());
            default -> group.add(at, number.doubleValue());
          }
        }
        writer.write(group);
      }
    }
    return file;
  }
}
