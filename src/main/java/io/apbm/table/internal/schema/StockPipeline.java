package io.apbm.table.internal.schema;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorSizeHint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Builds the preprocessing from Spark's own transformers, so that scoring needs no jar of ours. */
public final class StockPipeline {

  private final Schema schema;
  private final FreeNames names;
  private final List<Transformer> stages = new ArrayList<>();

  private StockPipeline(Schema schema) {
    this.schema = schema;
    names = new FreeNames(schema.columns());
  }

  public static PipelineModel of(Schema schema, LogisticRegressionModel fitted) {
    return new StockPipeline(schema).build(fitted);
  }

  /**
   * The input's columns, and those of the last two stages, as far as they are known before
   * training.
   */
  public static StructType outputOf(StructType input) {
    FreeNames free = new FreeNames(List.of(input.fieldNames()));
    return input
        .add(free.take("rawPrediction"), SQLDataTypes.VectorType())
        .add(free.take("probability"), SQLDataTypes.VectorType())
        .add(free.take("prediction"), DataTypes.DoubleType)
        .add(free.take("predictedLabel"), DataTypes.StringType);
  }

  private PipelineModel build(LogisticRegressionModel fitted) {
    LogisticRegressionModel model = fitted.copy(ParamMap.empty());
    model.setFeaturesCol(addFeatureStages());
    model.setRawPredictionCol(names.take("rawPrediction"));
    model.setProbabilityCol(names.take("probability"));
    model.setPredictionCol(names.take("prediction"));
    stages.add(model);
    stages.add(
        new IndexToString()
            .setInputCol(model.getPredictionCol())
            .setOutputCol(names.take("predictedLabel"))
            .setLabels(schema.classes().toArray(String[]::new)));
    return new PipelineModel(Identifiable.randomUID("pipeline"), stages);
  }

  /** Returns the name of the assembled column. */
  private String addFeatureStages() {
    List<Feature> features = schema.features();
    // An assembler would keep a name for each of what may be millions of elements.
    if (features.size() == 1
        && features.get(0) instanceof Feature.Vectorial only
        && only.name().matches("\\w+")
        && !schema.fieldPaths().containsKey(only.name())) {
      return only.name();
    }
    List<String> selected = new ArrayList<>(List.of("*"));
    List<String> assembled = new ArrayList<>();
    List<Feature.Categorical> categorical = new ArrayList<>();
    List<String> texts = new ArrayList<>();
    List<String> oneHot = new ArrayList<>();
    for (Feature feature : features) {
      String cleaned = names.take("apbm_" + selected.size());
      selected.add(new StockExpressions(schema).of(feature) + " AS " + cleaned);
      if (feature instanceof Feature.Categorical categories) {
        categorical.add(categories);
        texts.add(cleaned);
        cleaned = names.take(cleaned + "_terms");
        oneHot.add(cleaned);
      } else if (feature instanceof Feature.Hashed hashed) {
        String values = cleaned;
        cleaned = names.take(cleaned + "_terms");
        stages.add(hashed.hashing().setInputCol(values).setOutputCol(cleaned));
      } else if (feature instanceof Feature.Vectorial) {
        stages.add(new VectorSizeHint().setInputCol(cleaned).setSize(feature.size()));
      }
      assembled.add(cleaned);
    }
    stages.add(
        0,
        new SQLTransformer()
            .setStatement("SELECT " + String.join(", ", selected) + " FROM __THIS__"));
    if (!categorical.isEmpty()) {
      addCategoryStages(categorical, texts, oneHot);
    }
    String output = names.take("features");
    stages.add(
        new VectorAssembler().setInputCols(assembled.toArray(String[]::new)).setOutputCol(output));
    return output;
  }

  /**
   * The indexer does not know the reference, so that it shares the dropped last slot with the
   * unseen.
   */
  private void addCategoryStages(
      List<Feature.Categorical> features, List<String> texts, List<String> oneHot) {
    String[] indices =
        texts.stream().map(text -> names.take(text + "_index")).toArray(String[]::new);
    String[][] levels =
        features.stream()
            .map(feature -> new StockCategories(feature).indexed())
            .toArray(String[][]::new);
    stages.add(
        new StringIndexerModel(levels)
            .setInputCols(texts.toArray(String[]::new))
            .setOutputCols(indices)
            .setHandleInvalid("keep"));
    String[] slots = poolUnseen(features, indices);
    int[] sizes = features.stream().mapToInt(feature -> feature.size() + 1).toArray();
    stages.add(
        new OneHotEncoderModel(Identifiable.randomUID("oneHotEncoder"), sizes)
            .setInputCols(slots)
            .setOutputCols(oneHot.toArray(String[]::new)));
  }

  /**
   * Where the unseen have a term, the indexer knows the reference in that term's place, and this
   * stage swaps the two. It gives the columns that hold the slots.
   */
  private String[] poolUnseen(List<Feature.Categorical> features, String[] indices) {
    String[] slots = indices.clone();
    List<String> swaps = new ArrayList<>();
    for (int at = 0; at < slots.length; at++) {
      if (features.get(at).hasTermForUnseen()) {
        slots[at] = names.take(indices[at] + "_pooled");
        int pool = features.get(at).size() - 1;
        swaps.add(
            "IF(%1$s < %2$s, %1$s, %3$s - %1$s) AS %4$s"
                .formatted(indices[at], pool, 2 * pool + 1, slots[at]));
      }
    }
    if (!swaps.isEmpty()) {
      stages.add(
          new SQLTransformer()
              .setStatement("SELECT *, " + String.join(", ", swaps) + " FROM __THIS__"));
    }
    return slots;
  }
}
