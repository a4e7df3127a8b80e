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
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IterableUtils;
import org.jspecify.annotations.Nullable;

/** A {@link Model} as JSON. docs/formats.md has the layout. */
public final class ModelFile {
  public static final int VERSION = 4;

  /** An effect with more terms lists only those that have a coefficient. */
  private static final int LISTED_IN_FULL = 10_000;

  private final ObjectMapper mapper =
      JsonMapper.builder()
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  /**
   * What the file holds beside the schema.
   *
   * @param coefficients for each effect
   */
  private record Numbers(
      List<Slice> coefficients,
      double[] intercepts,
      double[] thresholds,
      Map<String, String> params) {}

  /** The terms count from the effect's first, or are null for all. Each has a value a row. */
  private record Slice(int @Nullable [] terms, double[] values) {}

  public ModelFile(List<Kind> kinds) {
    kinds.forEach(kind -> mapper.registerSubtypes(kind.type()));
  }

  /** With these keys too. */
  public String write(Model model, Map<String, ?> more) throws IOException {
    Classifier numbers = model.classifier();
    List<Slice> slices = new ArrayList<>();
    new TermNames(model.schema())
        .effects()
        .forEach((first, of) -> slices.add(slice(numbers, first, of.size())));
    ObjectNode json = mapper.createObjectNode().put("formatVersion", VERSION);
    json.setAll(mapper.<ObjectNode>valueToTree(model.schema()));
    json.putPOJO("coefficients", slices)
        .putPOJO("intercepts", numbers.intercepts())
        .putPOJO("thresholds", numbers.thresholds())
        .putPOJO("params", model.params());
    more.forEach(json::putPOJO);
    return mapper.writerWithDefaultPrettyPrinter().writeValueAsString(json) + "\n";
  }

  private static Slice slice(Classifier numbers, int first, int size) {
    int rows = numbers.rows();
    if (size <= LISTED_IN_FULL) {
      double[] all = new double[size * rows];
      Arrays.setAll(all, at -> numbers.coefficient(at % rows, first + at / rows));
      return new Slice(null, all);
    }
    int[] ends = {
      Arrays.binarySearch(numbers.terms(), first),
      Arrays.binarySearch(numbers.terms(), first + size)
    };
    Arrays.setAll(ends, at -> ends[at] < 0 ? ~ends[at] : ends[at]);
    int[] own = Arrays.stream(numbers.terms(), ends[0], ends[1]).map(at -> at - first).toArray();
    return new Slice(own, Arrays.copyOfRange(numbers.weights(), ends[0] * rows, ends[1] * rows));
  }

  /** Of the present version. It refuses numbers that do not suit the effects. */
  public Model read(JsonNode json) throws IOException {
    Schema schema = schemaIn(json);
    Numbers numbers = mapper.treeToValue(json, Numbers.class);
    int rows = numbers.intercepts().length;
    IntStream.Builder terms = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    boolean sound =
        numbers.coefficients().size() == schema.effects().size()
            && Math.max(2, rows) == schema.classes().size()
            && (numbers.thresholds().length == rows
                || (rows > 1 && numbers.thresholds().length == 0));
    for (int at = 0, first = 0; sound && at < schema.effects().size(); at++) {
      int size = schema.effects().get(at).size();
      Slice slice = numbers.coefficients().get(at);
      int[] listed = slice.terms() != null ? slice.terms() : IntStream.range(0, size).toArray();
      sound = slice.values().length == listed.length * rows;
      for (int term = 0; term < listed.length; term++) {
        sound &= listed[term] > (term == 0 ? -1 : listed[term - 1]) && listed[term] < size;
        terms.add(first + listed[term]);
      }
      Arrays.stream(slice.values()).forEach(weights);
      first += size;
    }
    double[] values = weights.build().toArray();
    DoubleStream all =
        DoubleStream.concat(Arrays.stream(values), Arrays.stream(numbers.intercepts()));
    if (!sound || !all.allMatch(Double::isFinite)) {
      throw new IOException("its coefficients do not suit its effects and classes");
    }
    var classifier =
        new Classifier(terms.build().toArray(), values, numbers.intercepts(), numbers.thresholds());
    return new Model(schema, classifier, numbers.params());
  }

  /** Of any version. Before 4 an effect's keys stood beside those of its inputs. */
  public Schema schemaIn(JsonNode json) throws IOException {
    if (json.path("formatVersion").asInt() == VERSION) {
      return mapper.treeToValue(json, Schema.class);
    }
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
