package io.apbm.table.internal.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The JSON files of a model and its reports. Each carries a {@code formatVersion}. */
public final class Json {
  private static final int FIRST_VERSION = 1;

  /** Python writes Infinity bare, and a pickle holds a model's whole file as one text. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .build();

  private Json() {}

  public static ObjectNode document() {
    return MAPPER.createObjectNode().put("formatVersion", FIRST_VERSION);
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  public static String text(JsonNode document) {
    return document.toPrettyString() + "\n";
  }

  /** As maps, lists, numbers and texts. */
  public static Map<String, Object> plain(JsonNode document) {
    return MAPPER.convertValue(document, new TypeReference<LinkedHashMap<String, Object>>() {});
  }

  public static <T> T parse(String text, Class<T> type) throws IOException {
    return MAPPER.readValue(text, type);
  }

  public static <T> T read(Location file, Class<T> type) throws IOException {
    return read(file, type, FIRST_VERSION);
  }

  /** Of any version up to the latest. A key that an older one lacks reads as false, 0 or null. */
  public static <T> T read(Location file, Class<T> type, int latest) throws IOException {
    try {
      JsonNode document = MAPPER.readTree(file.bytes());
      int version = document.path("formatVersion").asInt();
      String cause = version > latest ? "needs a newer spark-apbm" : "is damaged";
      boolean isKnown = version >= FIRST_VERSION && version <= latest;
      UsageException.refuseIf(!isKnown, "{} {} (formatVersion {}).", file, cause, version);
      return MAPPER.treeToValue(document, type);
    } catch (JsonProcessingException damaged) {
      throw new UsageException(file + " is damaged: " + Text.firstLine(damaged), damaged);
    }
  }
}
