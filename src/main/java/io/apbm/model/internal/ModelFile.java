package io.apbm.model.internal;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.model.internal.effect.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.IterableUtils;

/**
 * Writes a {@link Model} as JSON for the {@link ModelReader}, and reads the schemas of earlier
 * versions.
 */
public final class ModelFile {

  /** An effect with more terms lists only those that have a coefficient. */
  private static final int LISTED_IN_FULL = 10_000;

  private final ObjectMapper mapper =
      JsonMapper.builder()
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  public ModelFile(List<Kind> kinds) {
    kinds.forEach(kind -> mapper.registerSubtypes(kind.type()));
  }

  /** With these keys too. */
  public String write(Model model, Map<String, ?> more) throws IOException {
    Classifier numbers = model.classifier();
    List<ModelReader.OfEffect> slices = new ArrayList<>();
    new TermNames(model.schema())
        .effects()
        .forEach(
            (first, of) ->
                slices.add(listed(numbers, first, of.size(), model.averages()[slices.size()])));
    ObjectNode json = mapper.createObjectNode().put("formatVersion", ModelReader.VERSION);
    json.setAll(mapper.<ObjectNode>valueToTree(model.schema()));
    json.setAll(
        mapper.<ObjectNode>valueToTree(
            new ModelReader.Numbers(
                slices,
                numbers.intercepts(),
                numbers.thresholds(),
                model.params(),
                model.scores())));
    json.put(ModelReader.CHECKSUM, ModelReader.checksum(mapper.convertValue(json, Map.class)));
    more.forEach(json::putPOJO);
    return mapper.writerWithDefaultPrettyPrinter().writeValueAsString(json) + "\n";
  }

  private static ModelReader.OfEffect listed(
      Classifier numbers, int first, int size, double[] average) {
    if (size > LISTED_IN_FULL) {
      Classifier.Slice slice = numbers.slice(first, size);
      return new ModelReader.OfEffect(slice.terms(), slice.values(), average);
    }
    int rows = numbers.rows();
    double[] all = new double[size * rows];
    Arrays.setAll(all, at -> numbers.coefficient(at % rows, first + at / rows));
    return new ModelReader.OfEffect(null, all, average);
  }

  /** Of a version before 4, where an effect's keys stood beside those of its inputs. */
  public Schema earlierSchemaIn(JsonNode json) throws IOException {
    ObjectNode upgraded = json.deepCopy();
    ObjectNode types = upgraded.putObject("types");
    if (json.path("labelIsText").asBoolean()) {
      types.put(json.path("label").asText(), Schema.Type.TEXT.name());
    }
    ArrayNode effects = upgraded.putArray("effects");
    for (JsonNode feature : json.path("features")) {
      ObjectNode effect = effects.addObject().setAll((ObjectNode) feature);
      ArrayNode inputs = effect.<ObjectNode>set("input", feature).putArray("inputs");
      // Before version 3 every hashed value kept its spelling.
      boolean asSpelt = !feature.hasNonNull("textColumns");
      for (JsonNode column : feature.path("columns")) {
        boolean isText = asSpelt || IterableUtils.contains(feature.path("textColumns"), column);
        ObjectNode input = inputs.addObject().put("name", column.asText());
        input.put("keepsNumbers", asSpelt).put("keepsText", isText);
      }
    }
    return mapper.treeToValue(upgraded, Schema.class);
  }
}
