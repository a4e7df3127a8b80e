package io.apbm.table.internal.store;

import static io.apbm.model.internal.ModelReader.FILE;
import static io.apbm.model.internal.message.UsageException.refuseIf;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.internal.input.FittedStages;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.ModelReader;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.stock.StockPipeline;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.Validate;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.sql.SparkSession;

/** A folder with a model's file, and beside it the stock pipeline that derives from that. */
public record ModelFolder(Location folder, Location file) {

  /** The key of the checksums of the pipeline's files. */
  private static final String PARTS = "parts";

  public ModelFolder(Location folder) {
    this(folder, folder.child(FILE));
  }

  /** Given the model folder, the output folder of {@code train}, or a model's file alone. */
  public static ModelFolder locate(Location given) throws IOException {
    return locate(given, "--model");
  }

  /** The same for another flag. */
  public static ModelFolder locate(Location given, String flag) throws IOException {
    if (given.name().endsWith(".json") && given.exists() && !given.isFolder()) {
      return new ModelFolder(given, given);
    }
    for (Location folder : List.of(given, given.child("model"))) {
      if (folder.isFolder() && folder.child(FILE).exists()) {
        String wait =
            flag
                + ": the run that wrote {} has not finished. Wait for it, or train again with --overwrite.";
        refuseIf(Output.isUnfinished(folder.parent()), wait, given);
        return new ModelFolder(folder);
      }
    }
    String cause = given.exists() ? "holds no model from 'apbm train'" : "does not exist";
    throw UsageException.of(flag + ": {} {}.", given, cause);
  }

  public void save(Model model, List<Kind> kinds, Session spark) throws IOException {
    LogisticRegressionModel stock = StockPipeline.stockModelOf(model);
    PipelineModel pipeline = StockPipeline.of(model, stock, true);
    if (stock.coefficientMatrix().numActives() <= PipelineWriter.MOST_COEFFICIENTS) {
      PipelineWriter.write(pipeline, folder);
    } else {
      pipeline.write().session(spark.sql()).save(folder.uri());
    }
    file.write(new ModelFile(kinds).write(model, Map.of(PARTS, checksums())));
  }

  /** Of any release. */
  public Model load(List<Kind> kinds, Session spark) throws IOException {
    JsonNode json = Json.read(file, JsonNode.class, ModelReader.VERSION);
    try {
      if (json.path("formatVersion").asInt() < ModelReader.VERSION && !file.equals(folder)) {
        return withStoredStage(new ModelFile(kinds).earlierSchemaIn(json), spark.sql());
      }
      // The file alone is a whole model too.
      Map<String, Long> found = checksums();
      found.forEach((name, sum) -> requireOwn(json.path(PARTS).path(name).asLong(-1) == sum, name));
      for (String name : IteratorUtils.asIterable(json.path(PARTS).fieldNames())) {
        boolean isThere = found.isEmpty() || found.containsKey(name);
        Validate.isTrue(isThere, "its part %s is missing.", name);
      }
      return new ModelReader(kinds).read(Json.plain(json));
    } catch (Exception damaged) {
      throw new UsageException(
          "Cannot load the model " + folder + ": " + Text.firstLine(damaged), damaged);
    }
  }

  private static void requireOwn(boolean isOwn, String part) {
    Validate.isTrue(
        isOwn, "%s belongs to another model than %s. Copy a model's folder whole.", FILE, part);
  }

  /** By path. Line ends do not count, since version control may change them. */
  private Map<String, Long> checksums() throws IOException {
    Map<String, Long> sums = new TreeMap<>();
    Deque<String> waiting = new ArrayDeque<>(List.of("metadata", "stages"));
    for (String name = waiting.poll(); name != null; name = waiting.poll()) {
      Location part = folder.child(name);
      if (part.isFolder()) {
        part.childNames().stream()
            .filter(child -> child.matches("part-.*|\\d+_.*|(meta)?data"))
            .map((name + "/")::concat)
            .forEach(waiting::add);
      } else if (part.exists()) {
        CRC32 sum = new CRC32();
        sum.update(name.contains("metadata/") ? part.read().strip().getBytes(UTF_8) : part.bytes());
        sums.put(name, sum.getValue());
      }
    }
    return sums;
  }

  /**
   * Before version 4 only the pipeline had the coefficients, and only what both hold shows that it
   * is the schema's.
   */
  private Model withStoredStage(Schema schema, SparkSession spark) throws IOException {
    Path parts = new Path(folder.literalGlob() + "/{metadata,stages/*/metadata,stages/*/data}");
    for (FileStatus found : folder.fileSystem().globStatus(parts)) {
      Location part = new Location(folder.fileSystem(), found.getPath());
      Validate.isTrue(
          part.childNames().stream().anyMatch(name -> name.startsWith("part-")),
          "the files of its part %s are missing.",
          part);
    }
    PipelineModel pipeline = PipelineModel.read().session(spark).load(folder.literalGlob());
    LogisticRegressionModel stock = FittedStages.of(pipeline).model();
    boolean isOwn =
        !pipeline.uid().startsWith(StockPipeline.PREFIX)
            && stock.numFeatures() == schema.termCount();
    if (pipeline.stages()[0] instanceof SQLTransformer cleaning) {
      var found =
          Pattern.compile("(-?[\\d.]+(?:E-?\\d+)?)D").matcher(cleaning.getStatement()).results();
      List<Double> literals = found.map(at -> DecimalMark.POINT.parsePlain(at.group(1))).toList();
      isOwn &=
          schema.effects().stream()
              .map(Effect::fill)
              .allMatch(at -> at.isNaN() || literals.contains(at));
    }
    List<Input.Categories> categories = schema.inputs(Input.Categories.class);
    for (Transformer stage : pipeline.stages()) {
      isOwn &=
          !(stage instanceof IndexToString classes)
              || List.of(classes.getLabels()).equals(schema.classes());
      if (stage instanceof StringIndexerModel indexer) {
        String[][] labels = indexer.labelsArray();
        isOwn &= labels.length == categories.size();
        for (int at = 0; isOwn && at < labels.length; at++) {
          isOwn = areLevels(labels[at], categories.get(at).levels());
        }
      }
    }
    requireOwn(isOwn, "its stages");
    return BlockTraining.modelOf(schema, stock);
  }

  /** The indexer respelt the levels, and had the reference in the place of the pool. */
  private static boolean areLevels(String[] labels, List<String> levels) {
    return labels.length == levels.size()
        && IntStream.range(0, labels.length)
            .filter(at -> !levels.get(at).equals(Input.POOL_LEVEL))
            .allMatch(at -> Levels.asValue(labels[at]).equals(Levels.asValue(levels.get(at))));
  }
}
