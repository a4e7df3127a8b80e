package io.apbm.python.internal;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.store.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.SparkSession;

/** What Python asks for: the name of a call, and its arguments. */
public record Request(JsonNode fields) {
  static Request of(String text) throws IOException {
    return new Request(Json.parse(text, JsonNode.class));
  }

  String call() {
    return text("call");
  }

  boolean has(String name) {
    return fields.hasNonNull(name);
  }

  String text(String name) {
    return fields.path(name).asText();
  }

  List<String> texts(String name) {
    return IteratorUtils.toList(
        IteratorUtils.transformedIterator(fields.path(name).elements(), JsonNode::asText));
  }

  double number(String name) {
    return fields.path(name).asDouble();
  }

  boolean isOn(String name) {
    return fields.path(name).asBoolean();
  }

  String path(SparkSession spark) {
    return located(text("path"), text("working_folder"), spark);
  }

  /** By their keywords, with each folder located. */
  Map<String, Object> options(List<TableOption> allowed, SparkSession spark) {
    Map<String, Object> options = Json.plain(fields.path("options"));
    options.replaceAll(
        (name, value) ->
            TableOption.named(name, allowed).isFolder() && value instanceof String path
                ? located(path, text("working_folder"), spark)
                : value);
    return options;
  }

  /**
   * The path, taken from Python's working folder if it is a relative one on the local file system.
   * The JVM's is that of its start. A client of Spark Connect gives no folder.
   */
  public static String located(String path, String workingFolder, SparkSession spark) {
    boolean isLocal =
        "file".equals(FileSystem.getDefaultUri(spark.sessionState().newHadoopConf()).getScheme());
    return path.isEmpty() || !isLocal || path.matches("(?s)[a-zA-Z][-+.\\w]*:.*")
        ? path
        : Path.of(workingFolder).resolve(path).toString();
  }
}
