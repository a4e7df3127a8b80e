package io.apbm.table.internal.stock;

import io.apbm.ml.BlockTraining;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.message.FreeNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorSizeHint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Prints the effects' expressions as Spark's own transformers, which need no jar of ours. */
public final class StockPipeline {
  /** Begins the identifier of a pipeline whose folder has the whole model in one file. */
  public static final String PREFIX = "apbmtable";

  private static final List<String> OUTPUTS =
      List.of("features", "rawPrediction", "probability", "prediction", "predictedLabel");

  /** A longer array would take too long to plan with a column for each element. */
  private static final int LONGEST_PORTABLE_ARRAY = 2000;

  private final Schema schema;
  private final Classifier classifier;
  private final boolean portable;
  private final CellSql cells;
  private final FreeNames names;
  private final List<String> working = new ArrayList<>();
  private final List<Transformer> stages = new ArrayList<>();

  /** The columns that gather cells, those that read them, and those that make terms of them. */
  private final List<String> gathering = new ArrayList<>();

  private final List<String> reading = new ArrayList<>();

  private final List<String> encoding = new ArrayList<>();

  /** The columns or expressions that hold each input's number, and each category's place. */
  private final Map<Input, String> read = new HashMap<>();

  /** The arrays that hold the numbers, with their inputs. */
  private final Map<String, List<Input.Numbers>> numbers = new LinkedHashMap<>();

  private final List<LevelKeys> categories = new ArrayList<>();
  private final List<String> indicators = new ArrayList<>();

  private StockPipeline(Model model, boolean portable) {
    schema = model.schema();
    classifier = model.classifier();
    this.portable = portable;
    names = new FreeNames(schema.columns());
    cells = new CellSql(schema, expression -> select(gathering, expression));
  }

  /** The model over the {@link StockFeatures}, for {@link #of}. */
  public static LogisticRegressionModel stockModelOf(Model table) {
    StockFeatures features = StockFeatures.of(table);
    return BlockTraining.stockOf(table, features.classifier(), features.size());
  }

  /**
   * With this stock model as its last stage but one. A {@code portable} one runs on Spark 3.5 too.
   */
  public static PipelineModel of(Model table, LogisticRegressionModel model, boolean portable) {
    StockPipeline pipeline = new StockPipeline(table, portable);
    List<String> outputs = OUTPUTS.stream().map(pipeline.names::take).toList();
    model.setFeaturesCol(pipeline.addFeatureStages(outputs));
    model.setRawPredictionCol(outputs.get(1));
    model.setProbabilityCol(outputs.get(2));
    model.setPredictionCol(outputs.get(3));
    pipeline.stages.add(model);
    IndexToString naming =
        new IndexToString().setLabels(table.schema().classes().toArray(String[]::new));
    pipeline.stages.add(naming.setInputCol(outputs.get(3)).setOutputCol(outputs.get(4)));
    return new PipelineModel(Identifiable.randomUID(PREFIX), pipeline.stages);
  }

  /** The input's columns and those of the last two stages, as far as known before training. */
  public static StructType outputOf(StructType input) {
    FreeNames free = new FreeNames(List.of(input.fieldNames()));
    return input
        .add(free.take("rawPrediction"), SQLDataTypes.VectorType())
        .add(free.take("probability"), SQLDataTypes.VectorType())
        .add(free.take("prediction"), DataTypes.DoubleType)
        .add(free.take("predictedLabel"), DataTypes.StringType);
  }

  /** The name of a new working column. */
  private String fresh() {
    working.add(names.take("apbm_" + (working.size() + 1)));
    return working.get(working.size() - 1);
  }

  private String select(List<String> projection, String expression) {
    String name = fresh();
    projection.add(expression + " AS " + name);
    return name;
  }

  private static String with(List<String> projection, String source) {
    return Stream.concat(Stream.of("SELECT *"), projection.stream())
        .collect(Collectors.joining(", ", "(", " FROM " + source + ")"));
  }

  private static Transformer stage(String statement) {
    return new SQLTransformer().setStatement(statement);
  }

  /** Returns the name of the assembled column. */
  private String addFeatureStages(List<String> outputs) {
    List<Expression> terms =
        schema.effects().stream().flatMap(effect -> effect.expressions().stream()).toList();
    // An assembler would keep a name for each of what may be millions of elements.
    if (terms.size() == 1
        && terms.get(0) instanceof Expression.Elements only
        && cells.vector(only.input()).equals("`" + only.input().name() + "`")
        && only.input().name().matches("\\w+")) {
      return only.input().name();
    }
    readNumbers();
    schema
        .inputs(Input.Times.class)
        .forEach(input -> read.put(input, select(reading, cells.seconds(input))));
    List<String> assembled =
        terms.stream()
            .filter(term -> !(term instanceof Expression.Lookup))
            .map(this::columnsOf)
            .flatMap(Stream::of)
            .collect(Collectors.toCollection(ArrayList::new));
    addCategoryStages();
    addLookupStage(assembled);
    stages.add(
        new VectorAssembler()
            .setInputCols(assembled.toArray(String[]::new))
            .setOutputCol(outputs.get(0)));
    String source = "__THIS__";
    if (portable) {
      // Spark 3.5 cannot select all columns but some, so the input's own are kept aside.
      String own = select(gathering, "struct(*)");
      stages.add(stage("SELECT %s.*, %s FROM __THIS__".formatted(own, outputs.get(0))));
    } else {
      stages.add(stage("SELECT * EXCEPT (" + String.join(", ", working) + ") FROM __THIS__"));
      // Drops another model's outputs. The join adds those that are not there, and costs nothing.
      source =
          "(SELECT * EXCEPT (%s) FROM __THIS__ NATURAL LEFT JOIN (SELECT NULL AS %s WHERE false))"
              .formatted(String.join(", ", outputs), String.join(", NULL AS ", outputs));
    }
    stages.add(0, stage(with(encoding, with(reading, with(gathering, source)))));
    return outputs.get(0);
  }

  private void readNumbers() {
    Map<Input.Numbers, List<Input.Numbers>> alike = new LinkedHashMap<>();
    for (Input.Numbers input : schema.inputs(Input.Numbers.class)) {
      Input.Numbers form = new Input.Numbers("", input.decimal(), input.grouped());
      alike.computeIfAbsent(form, unused -> new ArrayList<>()).add(input);
    }
    for (List<Input.Numbers> inputs : alike.values()) {
      String array = select(reading, cells.numbers(inputs));
      numbers.put(array, inputs);
      IntStream.range(0, inputs.size())
          .forEach(at -> read.put(inputs.get(at), array + "[" + at + "]"));
    }
  }

  /** The columns that will hold these terms. */
  private String[] columnsOf(Expression terms) {
    if (portable
        && terms instanceof Expression.Elements all
        && cells.isArray(all.input())
        && all.input().size() <= LONGEST_PORTABLE_ARRAY) {
      return selectEach(encoding, select(reading, cells.elements(all.input())), all.input().size());
    }
    if (terms instanceof Expression.Indicators levels) {
      categories.add(LevelKeys.of(levels.input()));
      indicators.add(fresh());
    } else if (terms instanceof Expression.Buckets buckets) {
      String words = select(reading, cells.words(buckets.inputs()));
      stages.add(
          new HashingTF().setNumFeatures(buckets.size()).setInputCol(words).setOutputCol(fresh()));
    } else if (terms instanceof Expression.Elements elements) {
      String vector = select(reading, cells.vector(elements.input()));
      stages.add(new VectorSizeHint().setInputCol(vector).setSize(elements.input().size()));
    } else {
      select(encoding, inSql(terms));
    }
    return new String[] {working.get(working.size() - 1)};
  }

  private String inSql(Expression term) {
    if (term instanceof Expression.Value value) {
      return Objects.requireNonNull(read.get(value.input()));
    }
    if (term instanceof Expression.Clock time) {
      String value =
          "(%s / %sD + %sD)".formatted(read.get(time.input()), time.unit(), time.shift());
      return time.period() == 0
          ? value
          : "(%1$s - %2$sD * floor((%1$s - %3$sD) / %2$sD))"
              .formatted(value, time.period(), time.origin());
    }
    if (term instanceof Expression.Operation both) {
      return "(%s %s %s)".formatted(inSql(both.left()), both.operator(), inSql(both.right()));
    }
    if (term instanceof Expression.Case choice) {
      return "IF(%s, %s, %s)"
          .formatted(inSql(choice.condition()), inSql(choice.then()), inSql(choice.otherwise()));
    }
    if (term instanceof Expression.OrElse first) {
      return "coalesce(%s, %s)".formatted(inSql(first.value()), inSql(first.fallback()));
    }
    return ((Expression.Literal) term).value() + "D";
  }

  /** The reference has the last place, which the encoder drops. */
  private void addCategoryStages() {
    if (categories.isEmpty()) {
      return;
    }
    String keys = select(reading, cells.keys(categories));
    String[] texts = selectEach(encoding, keys, categories.size());
    String[] indices = Stream.generate(this::fresh).limit(texts.length).toArray(String[]::new);
    Stream<Set<String>> known = categories.stream().map(column -> column.places().keySet());
    var indexer =
        new StringIndexerModel(known.map(of -> of.toArray(String[]::new)).toArray(String[][]::new));
    stages.add(indexer.setInputCols(texts).setOutputCols(indices).setHandleInvalid("keep"));
    List<String> inner = new ArrayList<>();
    List<String> outer = new ArrayList<>();
    String all = select(inner, LevelKeys.placesInSql(categories, String.join(", ", indices), keys));
    String[] places = selectEach(outer, all, categories.size());
    IntStream.range(0, places.length)
        .forEach(at -> read.put(categories.get(at).input(), places[at]));
    stages.add(stage(with(outer, with(inner, "__THIS__"))));
    int[] sizes =
        categories.stream().mapToInt(column -> column.input().levels().size() + 1).toArray();
    var encoder = new OneHotEncoderModel(Identifiable.randomUID("oneHotEncoder"), sizes);
    stages.add(encoder.setInputCols(places).setOutputCols(indicators.toArray(String[]::new)));
  }

  /** Adds the columns of its sums to those. */
  private void addLookupStage(List<String> assembled) {
    LookupSql lookups = new LookupSql(schema);
    if (!lookups.isEmpty()) {
      List<String> inner = new ArrayList<>();
      List<String> outer = new ArrayList<>();
      String positions =
          select(
              inner,
              lookups.positions(
                  select(
                      encoding,
                      lookups.values(
                          numbers.values().stream().<Input>flatMap(List::stream).toList(),
                          "concat(" + String.join(", ", numbers.keySet()) + ")",
                          this::inSql)),
                  input -> Objects.requireNonNull(read.get(input))));
      IntStream.range(0, classifier.rows())
          .forEach(row -> assembled.add(select(outer, lookups.sum(positions, classifier, row))));
      stages.add(stage(with(outer, with(inner, "__THIS__"))));
    }
  }

  private String[] selectEach(List<String> projection, String array, int size) {
    String[] columns = new String[size];
    Arrays.setAll(columns, at -> select(projection, array + "[" + at + "]"));
    return columns;
  }
}
