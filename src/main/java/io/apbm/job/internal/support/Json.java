package io.apbm.job.internal.support;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;

/** The job's JSON files. Each carries a {@code formatVersion}. */
public final class Json {
  private static final int FORMAT_VERSION = 1;
  private static final ObjectMapper MAPPER =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private Json() {}

  public static ObjectNode document() {
    return MAPPER.createObjectNode().put("formatVersion", FORMAT_VERSION);
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  public static String text(JsonNode document) throws JsonProcessingException {
    return MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(document) + "\n";
  }

  public static <T> T read(Location file, Class<T> type) throws IOException {
    try (InputStream in = file.open()) {
      JsonNode document = MAPPER.readTree(in);
      int version = document.path("formatVersion").asInt();
      if (version != FORMAT_VERSION) {
        String cause = version > FORMAT_VERSION ? "needs a newer spark-apbm" : "is damaged";
        throw new UsageException(file + " " + cause + " (formatVersion " + version + ").");
      }
      return MAPPER.treeToValue(document, type);
    } catch (JsonProcessingException damaged) {
      throw new UsageException(file + " is damaged: " + Failures.firstLine(damaged), damaged);
    }
  }
}
