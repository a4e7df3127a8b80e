package io.apbm.ml.internal.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.xxhash64;

import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * A dataset in cached tiles, until this is closed.
 *
 * @param declaredClasses the number of classes in the label column's metadata, or 0
 * @param featureNames by index, for messages and tables
 * @param classNames by label, for messages
 * @param hadoop the settings of the rows' session
 */
public record TrainingInput(
    CachedTiles tiles,
    InputColumns columns,
    int declaredClasses,
    IntFunction<String> featureNames,
    IntFunction<String> classNames,
    Supplier<Configuration> hadoop,
    Runnable onClose)
    implements AutoCloseable {
  /** Runs no job: the first call of {@link #rows} reads the dataset. */
  public static TrainingInput of(Dataset<?> dataset, ReadOptions options) {
    InputColumns names = options.columns();
    // Any computed column, even a constant weight, would make Spark copy every row once more.
    List<Column> columns =
        new ArrayList<>(List.of(asDouble(dataset, names.label()), col(names.features())));
    names.factors().forEach(name -> columns.add(asDouble(dataset, name)));
    if (!options.groupColumn().isEmpty()) {
      columns.add(xxhash64(col("`" + options.groupColumn().replace("`", "``") + "`")));
    }
    Dataset<Row> selected = dataset.select(columns.toArray(Column[]::new));
    int declared = names.hasTrials() ? 2 : declaredClasses(dataset, names.label());
    JavaRDD<Object[]> blocks =
        selected
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .mapPartitionsWithIndex(new Read(options), false);
    return new TrainingInput(
        options.cache(blocks),
        names,
        declared,
        featureNamesIn(selected.schema().fields()[1]),
        classNamesIn(dataset, names.label()),
        dataset.sparkSession().sessionState()::newHadoopConf,
        new SqlSettings(dataset.sparkSession())::close);
  }

  /** From the column's metadata, which is parsed only once a name is asked for. */
  public static IntFunction<String> featureNamesIn(StructField features) {
    List<Attribute[]> parsed = new CopyOnWriteArrayList<>();
    return index -> {
      if (parsed.isEmpty()) {
        AttributeGroup group = AttributeGroup.fromStructField(features);
        parsed.add(group.attributes().isDefined() ? group.attributes().get() : new Attribute[0]);
      }
      Attribute[] attributes = parsed.get(0);
      return index < attributes.length && attributes[index].name().isDefined()
          ? attributes[index].name().get()
          : "feature " + index;
    };
  }

  /**
   * Quoted, from the metadata that an indexer left on the label column; else the labels' numbers.
   */
  public static IntFunction<String> classNamesIn(Dataset<?> dataset, String label) {
    String[] names =
        attributeOf(dataset, label) instanceof NominalAttribute nominal
                && nominal.values().isDefined()
            ? nominal.values().get()
            : new String[0];
    return index -> index < names.length ? "'" + names[index] + "'" : Integer.toString(index);
  }

  private static @Nullable Attribute attributeOf(Dataset<?> dataset, String label) {
    return Arrays.stream(dataset.schema().fields())
        .filter(field -> field.name().equals(label) && field.dataType() instanceof NumericType)
        .findFirst()
        .map(Attribute::fromStructField)
        .orElse(null);
  }

  /** With other names for the features. */
  public TrainingInput named(IntFunction<String> names) {
    return new TrainingInput(tiles, columns, declaredClasses, names, classNames, hadoop, onClose);
  }

  public TrainingInput withClasses(int count) {
    return new TrainingInput(tiles, columns, count, featureNames, classNames, hadoop, onClose);
  }

  private static Column asDouble(Dataset<?> dataset, String name) {
    boolean already =
        Arrays.stream(dataset.schema().fields())
            .anyMatch(
                field ->
                    field.name().equals(name) && field.dataType().equals(DataTypes.DoubleType));
    return already ? col(name) : col(name).cast(DataTypes.DoubleType);
  }

  private static int declaredClasses(Dataset<?> dataset, String label) {
    Attribute attribute = attributeOf(dataset, label);
    if (attribute instanceof NominalAttribute nominal && nominal.getNumValues().isDefined()) {
      return (Integer) nominal.getNumValues().get();
    }
    return attribute instanceof BinaryAttribute ? 2 : 0;
  }

  /** Measures the rows of the subset in one job, and refuses input that cannot be fitted. */
  public LogisticOracle.Data rows(Subset subset) {
    Statistics statistics = tiles.measure(subset);
    if (!statistics.fault().isEmpty()) {
      throw new IllegalArgumentException(statistics.fault());
    }
    if (statistics.fewestFeatures() < statistics.features()) {
      throw new IllegalArgumentException(
          columns.twoSizes(statistics.fewestFeatures(), statistics.features()));
    }
    if (statistics.rows() == 0) {
      throw new IllegalArgumentException(whyNoRows(statistics, subset));
    }
    if (statistics.totals().weight() > 1e300) {
      throw new IllegalArgumentException(
          "The weights in column '"
              + columns.weightOrTrials()
              + "' sum to over 1e300. Scale them down.");
    }
    return new LogisticOracle.Data(tiles, subset, statistics);
  }

  private String whyNoRows(Statistics statistics, Subset subset) {
    if (statistics.fewestFeatures() == Integer.MAX_VALUE) {
      return "The dataset has no rows, so there is nothing to fit. Check its source and filters.";
    }
    return subset.equals(Subset.ALL)
        ? "Every weight in column '"
            + String.join("' or '", columns.factors())
            + "' is 0. Give some rows a positive one."
        : "No row with a positive weight is left to train on. Hold out a smaller share.";
  }

  @Override
  public void close() {
    onClose.run();
    tiles.close();
  }

  private record Read(ReadOptions options)
      implements Function2<Integer, Iterator<InternalRow>, Iterator<Object[]>> {
    @Override
    public Iterator<Object[]> call(Integer partition, Iterator<InternalRow> rows) {
      return new RowReader(rows, options, partition);
    }
  }
}
