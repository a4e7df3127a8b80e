package io.apbm.model.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Reads and checks the present version of a model's file, which people may edit. docs/formats.md
 * has the layout.
 */
public final class ModelReader {
  public static final int VERSION = 4;

  /** The name of the file in a model's folder. */
  public static final String FILE = "apbm-schema.json";

  static final String CHECKSUM = "checksum";

  /** The keys that decide a prediction. */
  private static final List<String> SCORING =
      List.of("classes", "missing", "effects", "coefficients", "intercepts", "thresholds");

  /** What the file holds beside the schema. */
  record Numbers(
      List<OfEffect> coefficients,
      double[] intercepts,
      double[] thresholds,
      Map<String, String> params,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Bins scores) {}

  /** As a {@link Classifier.Slice}, with null for all terms. */
  record OfEffect(
      @JsonInclude(JsonInclude.Include.NON_NULL) int @Nullable [] terms,
      double[] values,
      double[] average) {}

  private final JsonRecords records;

  public ModelReader(List<Kind> kinds) {
    records =
        new JsonRecords(
            kinds.stream()
                .map(Kind::type)
                .collect(
                    Collectors.toMap(
                        type -> type.getAnnotation(JsonTypeName.class).value(), type -> type)));
  }

  public Model read(InputStream file) throws IOException {
    return read(JsonRecords.tree(file) instanceof Map<?, ?> tree ? tree : Map.of());
  }

  /** From the file as maps and lists. */
  public Model read(Map<?, ?> tree) {
    int version = tree.get("formatVersion") instanceof Number number ? number.intValue() : 0;
    refuseIf(
        version < 1
            || !tree.containsKey("classes")
            || (version == VERSION && !tree.containsKey("effects")),
        "it is not the file of a model.");
    refuseIf(version > VERSION, "it needs a newer spark-apbm (formatVersion {}).", version);
    refuseIf(
        version < VERSION,
        "it has formatVersion {}, which lacks the coefficients. Convert its folder with 'apbm export'.",
        version);
    Schema schema = records.read(tree, Schema.class);
    Numbers numbers = records.read(tree, Numbers.class);
    check(schema);
    check(numbers, schema);
    List<Classifier.Slice> slices = new ArrayList<>();
    for (OfEffect listed : numbers.coefficients()) {
      int size = schema.effects().get(slices.size()).size();
      slices.add(
          new Classifier.Slice(
              listed.terms() != null ? listed.terms() : IntStream.range(0, size).toArray(),
              listed.values()));
    }
    Classifier classifier =
        Classifier.of(schema.effects(), slices, numbers.intercepts(), numbers.thresholds());
    double[][] averages = Model.of(schema, classifier, Map.of()).averages();
    boolean isEdited =
        !(tree.get(CHECKSUM) instanceof Number sum && sum.longValue() == checksum(tree));
    // Averages that were written with other coefficients are stale. Those written by hand are not.
    boolean areStale = isEdited && tree.containsKey(CHECKSUM);
    for (int at = 0; at < averages.length && !areStale; at++) {
      double[] stored = numbers.coefficients().get(at).average();
      averages[at] = stored.length == classifier.rows() ? stored : averages[at];
    }

    return new Model(
        schema,
        classifier,
        numbers.params(),
        averages,
        isEdited ? null : numbers.scores(),
        isEdited);
  }

  private static void check(Schema schema) {
    refuseIf(schema.effects().isEmpty(), "it has no effects.");
    requireDistinct(schema.classes(), "its classes");
    requireDistinct(
        schema.inputs().stream().map(Input::name).toList(),
        "the inputs that differ, since all effects must read a column alike");
    for (Input.Categories input : schema.inputs(Input.Categories.class)) {
      requireDistinct(input.all(), "the levels of " + Text.quote(input.name()));
    }
    for (Input.Times input : schema.inputs(Input.Times.class)) {
      try {
        input.secondsOf("0:00");
      } catch (DateTimeException unknown) {
        throw UsageException.of("the zone '{}' of '{}' is not known.", input.zone(), input.name());
      }
    }
    for (Effect effect : schema.effects()) {
      refuseIf(
          effect.size() < 1 || Double.isInfinite(effect.fill()),
          "'{}' needs a term, and a finite fill.",
          effect.name());
      for (Axis axis : effect.axes()) {
        refuseIf(
            axis instanceof Axis.OfLevels of
                && !Set.copyOf(of.input().levels()).containsAll(of.kept()),
            "'{}' keeps a level that its input lacks.",
            effect.name());
      }
    }
  }

  private static void requireDistinct(List<String> names, String which) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw UsageException.of("'{}' comes twice among {}.", name, which);
      }
    }
  }

  private static void check(Numbers numbers, Schema schema) {
    int rows = numbers.intercepts().length;
    double[] thresholds = numbers.thresholds();
    refuseIf(
        numbers.coefficients().size() != schema.effects().size(),
        "it has {}, and coefficients for {}.",
        Text.count(schema.effects().size(), "effect"),
        numbers.coefficients().size());
    refuseIf(
        rows == 0
            || Math.max(2, rows) != schema.classes().size()
            || !Arrays.stream(numbers.intercepts()).allMatch(Double::isFinite),
        "its intercepts do not suit its classes.");
    refuseIf(
        (thresholds.length != rows && (rows == 1 || thresholds.length > 0))
            || !Arrays.stream(thresholds).allMatch(value -> value >= 0 && (rows > 1 || value <= 1)),
        "its thresholds do not suit its classes.");
  }

  /** Of the values that decide a prediction, however the text spells or orders them. */
  static long checksum(Map<?, ?> tree) {
    CRC32 sum = new CRC32();
    SCORING.forEach(key -> addTo(sum, tree.get(key)));
    return sum.getValue();
  }

  private static void addTo(CRC32 sum, @Nullable Object json) {
    if (json instanceof Map<?, ?> fields) {
      new TreeMap<>(fields)
          .forEach((key, value) -> addTo(sum, value == null ? null : List.of(key, value)));
    } else if (json instanceof List<?> items) {
      items.forEach(item -> addTo(sum, item));
      sum.update(']');
    } else if (json instanceof Number number) {
      sum.update(ByteBuffer.allocate(Double.BYTES).putDouble(number.doubleValue() + 0.0).array());
    } else if (json != null) {
      sum.update((json + "\n").getBytes(UTF_8));
    }
  }
}
