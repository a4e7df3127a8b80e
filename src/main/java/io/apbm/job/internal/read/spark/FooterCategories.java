package io.apbm.job.internal.read.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/** The columns that pandas or Arrow marks as categories in a Parquet footer. */
final class FooterCategories {
  private FooterCategories() {}

  /** What cannot be parsed declares nothing. */
  static Stream<String> in(Map<String, String> notes) {
    List<String> names = new ArrayList<>();
    try {
      for (JsonNode column :
          new ObjectMapper().readTree(notes.getOrDefault("pandas", "{}")).path("columns")) {
        if (column.path("pandas_type").asText().equals("categorical")) {
          names.add(column.path("field_name").asText(column.path("name").asText()));
        }
      }
      String arrow = notes.get("ARROW:schema");
      if (arrow != null) {
        ReadChannel message =
            new ReadChannel(
                Channels.newChannel(new ByteArrayInputStream(Base64.getDecoder().decode(arrow))));
        MessageSerializer.deserializeSchema(message).getFields().stream()
            .filter(field -> field.getDictionary() != null)
            .forEach(field -> names.add(field.getName()));
      }
    } catch (IOException | RuntimeException | LinkageError unreadable) {
      return names.stream();
    }
    return names.stream();
  }
}
