package io.apbm.job.internal.read.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.table.internal.batch.ConstantColumns;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.frame.StructFields;
import io.apbm.table.internal.store.InputFiles;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Text files as a table. The driver opens only the first that has lines, and that once. */
public final class TextInput {
  private static final Pattern JSON = Pattern.compile("\\s*(\\[|\\[?\\s*\\{\\s*(\".*)?)");
  private static final Pattern MARKUP = Pattern.compile("\\s*<[?!].*");

  private final TextSplitter splitter;
  private final InputFiles input;
  private final TextFile first;
  private final TextFile.Head head;

  public TextInput(Session spark, InputFiles input, TextOptions options) {
    List<TextFile> files = new ArrayList<>();
    TextFile.Head found = null;
    for (InputFiles.Entry entry : input.files()) {
      Location place = entry.location();
      TextFile file =
          new TextFile(place.uri(), place.toString(), entry.length(), files.size(), options);
      if (found == null) {
        TextFile.Head top = file.head(input.hadoop());
        found = CsvLayout.isBlank(top, options) ? null : top;
      }
      if (found != null) {
        files.add(file);
      }
    }
    if (found == null) {
      throw new UsageException("The input " + input.roots().get(0) + " has no rows.");
    }
    head = found;
    first = files.get(0);
    splitter = new TextSplitter(spark, files);
    this.input = input;
  }

  /** The name of the format that the content shows. */
  public String format() {
    if (JSON.matcher(firstLine()).matches()) {
      return "json";
    }
    if (MARKUP.matcher(firstLine()).matches()) {
      throw new UsageException(
          first.name()
              + " looks like markup. Name a source of Spark's for it in --format, or save it as CSV.");
    }
    refuseArff();
    return LibsvmParser.recognises(head.lines()) ? "libsvm" : "csv";
  }

  private String firstLine() {
    return head.lines().stream().filter(line -> !line.isBlank()).findFirst().orElse("");
  }

  /** Whether the first line opens a value that goes on in the next. */
  public boolean startsUnclosedJson() {
    String line = firstLine().strip();
    return !line.endsWith(line.startsWith("[") ? "]" : "}");
  }

  /** By the first rows, since Spark may overflow its stack, and stop, before it can be asked. */
  public void refuseDeepJson() {
    try (JsonParser parser = new JsonFactory().createParser(String.join("\n", head.lines()))) {
      int depth = 0;
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        // A row is a level too, and so is a list of rows.
        if (depth > StructFields.DEEPEST + 2) {
          throw new UsageException("Cannot read " + first.name() + ": " + StructFields.TOO_DEEP);
        }
      }
    } catch (IOException malformed) {
      // Spark says what is wrong, unless the head merely ends within a value.
    }
  }

  /** Where Spark is to read the text, in this format. */
  public void refuseZip(String format) {
    if (first.isZip(input.hadoop())) {
      throw new UsageException(
          first.name()
              + " is a zip archive, which Spark's "
              + format
              + " source cannot open. Unpack it.");
    }
  }

  private void refuseArff() {
    List<String> lines = head.lines().stream().map(line -> Cells.fold(line.strip())).toList();
    if (first.options().skipLines() == null
        && lines.stream().anyMatch(line -> line.matches("@relation\\s.*"))) {
      throw new UsageException(
          first.name()
              + " is in Weka's ARFF format. Save it as CSV"
              + (lines.contains("@data")
                  ? ", or read its rows with --skip-lines %s --no-header and give columns by position."
                      .formatted(lines.indexOf("@data") + 1)
                  : "."));
    }
  }

  public Table libsvm() {
    List<DataType> types = List.of(DataTypes.StringType, SQLDataTypes.VectorType());
    return new Table(
        Table.Kind.LIBSVM,
        List.of("label", "features"),
        Table.Heading.COMPLETE,
        types,
        request -> splitter.batches(types, request, (file, hadoop) -> new LibsvmParser()),
        "LIBSVM",
        List.of(),
        Table.Traits.NONE);
  }

  public Table csv(Collection<String> expected) {
    CsvLayout layout = CsvLayout.of(first, head, expected);
    List<String> names = layout.header().names();
    List<String> written = layout.header().cells();
    List<DataType> types = Collections.nCopies(names.size(), DataTypes.StringType);
    return withFolderColumns(
        new Table(
            layout.dialect().delimiter() == ';' ? Table.Kind.SEMICOLON_CSV : Table.Kind.CSV,
            names,
            new Table.Heading(
                !written.isEmpty(), written.indexOf("") == 0, layout.trailingDelimiter()),
            types,
            request -> splitter.batches(types, request, layout::parserOf),
            "CSV separated by "
                + layout.dialect().delimiterName()
                + (written.isEmpty() ? ", with no header" : ", with a header"),
            List.of(),
            Table.Traits.NONE));
  }

  /** A column for each key of folders such as key=value, unless the files have it themselves. */
  private Table withFolderColumns(Table table) {
    Map<String, Map<String, String>> byFile = new LinkedHashMap<>();
    input
        .files()
        .forEach(
            file ->
                byFile.put(
                    file.location().toString(), input.partitionOf(file.location()).values()));
    List<String> keys =
        byFile.values().stream()
            .flatMap(values -> values.keySet().stream())
            .distinct()
            .filter(key -> table.find(key).isEmpty())
            .toList();
    if (keys.isEmpty()) {
      return table;
    }
    // Every pass of a fit ships its rows' lineage, which should not name every file.
    Broadcast<byte[]> shipped = splitter.broadcast(new HashMap<>(byFile));
    return ConstantColumns.add(table, keys, new FolderValues(shipped, keys), true);
  }

  private static final class FolderValues implements ConstantColumns.Values {
    private static final long serialVersionUID = 1;

    private final Broadcast<byte[]> shipped;
    private final List<String> keys;
    private transient @Nullable Map<String, Map<String, String>> byFile;

    FolderValues(Broadcast<byte[]> shipped, List<String> keys) {
      this.shipped = shipped;
      this.keys = keys;
    }

    @Override
    public List<String> apply(Piece piece) {
      byFile = byFile == null ? Serialized.read(shipped.value()) : byFile;
      Map<String, String> values = byFile.getOrDefault(piece.file(), Map.of());
      return keys.stream().map(key -> values.getOrDefault(key, "")).toList();
    }
  }
}
