package io.apbm.table.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Input;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.options.OptionForm;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Where a report came from.
 *
 * @param time when it was made, in UTC
 * @param reading the input's filter, and how it was read
 * @param options those that were given, by the names of their flags
 */
public record Provenance(
    String version,
    String spark,
    String time,
    String input,
    Map<String, Object> reading,
    Map<String, Object> options,
    ModelId model) {
  public static final String MASK = "***";

  /**
   * Tells a model from others, wherever it is stored.
   *
   * @param id a hash of its columns' names and its coefficients. Stored reports hold it, so it must
   *     not change
   * @param path null unless it was read from there for this report
   */
  public record ModelId(String id, @Nullable String path) {
    public static ModelId of(Model whole, @Nullable String path) {
      Classifier model = whole.classifier();
      MessageDigest digest = DigestUtils.getSha256Digest();
      whole.schema().inputs().stream()
          .map(Input::name)
          .sorted()
          .forEach(name -> digest.update((name + "\0").getBytes(UTF_8)));
      ByteBuffer entry = ByteBuffer.allocate(Integer.BYTES + Double.BYTES);
      for (int row : IntStream.range(0, model.rows()).toArray()) {
        IntStream.concat(IntStream.of(-1), model.nonZeros(row))
            .forEach(
                term ->
                    digest.update(
                        entry
                            .clear()
                            .putInt(term)
                            .putDouble(model.coefficient(row, term) + 0.0)
                            .array()));
      }
      return new ModelId(
          HexFormat.of().formatHex(digest.digest(), 0, 8),
          path == null ? null : withoutPassword(path));
    }

    @Override
    public String toString() {
      return path == null ? id : id + " in " + path;
    }
  }

  public static Provenance of(TableSource source, TableOptions options, ModelId model) {
    Map<String, Object> given = new LinkedHashMap<>();
    options
        .given()
        .forEach((option, value) -> given.put(option.flag().substring(2), shown(option, value)));
    return new Provenance(
        Objects.toString(
            Provenance.class.getPackage().getImplementationVersion(), "(not packaged)"),
        org.apache.spark.package$.MODULE$.SPARK_VERSION(),
        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
        source.name(),
        source.settings(),
        given,
        model);
  }

  private static Object shown(TableOption option, Object value) {
    if (option.kind() == OptionForm.Kind.GRID
        && value instanceof double[] grid
        && grid.length < 2) {
      return grid.length == 0 ? "auto" : grid[0];
    }
    return value instanceof String text ? withoutPassword(text) : value;
  }

  /** A path may be a URL such as s3a://key:secret@bucket. */
  public static String withoutPassword(String path) {
    return path.replaceAll("(://[^/:@]*:)[^/@]*@", "$1" + MASK + "@");
  }

  /** For a page: each item and its value, under a header. */
  public List<List<String>> cells() {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of("item", "value"),
                List.of("version", "spark-apbm " + version + " on Spark " + spark),
                List.of("time", time),
                List.of("model", model.toString()),
                List.of("input", input)));
    for (Map<String, Object> settings : List.of(reading, options)) {
      settings.forEach(
          (name, value) ->
              rows.add(
                  List.of(
                      name,
                      value instanceof String text
                          ? text
                          : StringUtils.abbreviate(Json.tree(value).toString(), 1000))));
    }
    return rows;
  }
}
