package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.InputFiles;
import io.apbm.job.internal.read.ReadOptions;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A user's file, matched to the columns of a trained model. */
public final class ScoringData {
  private final Table table;
  private final Schema schema;
  private final ReadOptions options;
  private final MissingValues missing;
  private final List<String> notices = new ArrayList<>();

  /** Rows to predict. */
  public record Unlabelled(Table table, RowEncoder encoder, long rows, List<String> notices) {}

  /** Rows to judge the model by. */
  public record Labelled(JavaRDD<Example> examples, List<String> notices) {}

  public ScoringData(SparkSession spark, InputFiles files, ReadOptions options, Schema schema)
      throws IOException {
    this.table = Table.read(spark, files, options, schema.columns());
    this.schema = schema;
    this.options = options;
    missing =
        new MissingValues(
            Stream.concat(schema.missing().stream(), options.missing().stream()).toList());
  }

  public Unlabelled unlabelled() {
    List<ColumnProfile.Spec> specs = featureSpecs();
    TableProfile profile = TableProfile.of(table, specs, Roles.NONE, missing, Holdout.NONE);
    return new Unlabelled(table, encoder(specs, profile), profile.rows, notices);
  }

  /** The label column is the training file's unless one is named. */
  public Labelled labelled(@Nullable String labelName, @Nullable String weightName) {
    int label = labelName == null ? locate(schema.label()) : table.column("--label", labelName);
    if (label == Roles.NONE) {
      throw new UsageException(
          "The input has no label column "
              + Text.quote(schema.label())
              + ". Name it with --label. "
              + table.describeColumns());
    }
    SchemaFinder.requirePlain(table, label);
    int weight = weightName == null ? Roles.NONE : table.column("--weight", weightName);
    List<ColumnProfile.Spec> features = featureSpecs();
    List<ColumnProfile.Spec> specs = new ArrayList<>(features);
    if (weight != Roles.NONE) {
      SchemaFinder.requirePlain(table, weight);
      specs.add(0, new ColumnProfile.Spec(weight, false, null));
    }
    TableProfile profile = TableProfile.of(table, specs, label, missing, Holdout.NONE);
    ExampleEncoder.Weights weights =
        ExampleEncoder.Weights.of(
            weight, table.names(), profile, NumberRules.of(table, options, profile));
    ExampleEncoder encoder =
        new ExampleEncoder(
            encoder(features, profile), label, schema.classes(), weights, missing, Holdout.NONE);
    return new Labelled(table.rows().filter(encoder::accepts).map(encoder::encode), notices);
  }

  /** A file with no header must have the training file's columns, with or without the label. */
  private int locate(String name) {
    if (table.hasHeader()) {
      return table.find(name).orElse(Roles.NONE);
    }
    List<String> expected = new ArrayList<>(schema.columns());
    if (table.names().size() == expected.size() - 1) {
      expected.remove(schema.label());
    }
    if (table.names().size() != expected.size()) {
      throw new UsageException(
          "The input has no header and "
              + Text.count(table.names().size(), "column")
              + ", but the training file had "
              + expected.size()
              + ". Add a header with the names "
              + Text.list(expected)
              + ".");
    }
    return expected.indexOf(name);
  }

  private List<ColumnProfile.Spec> featureSpecs() {
    List<ColumnProfile.Spec> specs = new ArrayList<>();
    List<String> absent = new ArrayList<>();
    for (Feature feature : schema.features()) {
      int column = locate(feature.name());
      if (column == Roles.NONE) {
        absent.add(feature.name());
        continue;
      }
      if (!(feature instanceof Feature.Vectorial)) {
        SchemaFinder.requirePlain(table, column);
      } else if (!VectorCells.isVectorType(table.types().get(column))) {
        throw new UsageException("The model needs a vector in " + Text.quote(feature.name()) + ".");
      }
      specs.add(new ColumnProfile.Spec(column, false, feature));
    }
    if (!absent.isEmpty()) {
      throw new UsageException(
          "The model needs columns that the input lacks: "
              + Text.list(absent)
              + ". The input ("
              + table.layout()
              + ") has "
              + Text.list(table.names())
              + ".");
    }
    return specs;
  }

  private RowEncoder encoder(List<ColumnProfile.Spec> specs, TableProfile profile) {
    notices.addAll(profile.notices(table));
    if (!table.hasHeader()) {
      notices.add(
          "The input has no header, so its columns are taken in the training file's order.");
    }
    NumberRules numbers = NumberRules.of(table, options, profile);
    List<RowEncoder.Source> sources = new ArrayList<>();
    for (int at = 0; at < specs.size(); at++) {
      Feature feature = schema.features().get(at);
      ColumnProfile column = profile.column(specs.get(at).column());
      if (feature instanceof Feature.Numeric trained) {
        Feature.Numeric here =
            new Feature.Numeric(
                trained.name(),
                trained.fill(),
                numbers.check(trained.name(), column, trained.decimal()));
        NumberRules.describe(here, column, notices);
        feature = here;
      } else if (feature instanceof Feature.Categorical trained) {
        describe(trained, column);
      } else if (column.unseen.count > 0) {
        notices.add(
            "Ignored indices above the model's highest in "
                + Text.count(column.unseen.count, "row")
                + " (first: "
                + column.unseen.place()
                + ").");
      }
      sources.add(new RowEncoder.Source(feature, specs.get(at).column()));
    }
    return new RowEncoder(sources, missing);
  }

  private void describe(Feature.Categorical feature, ColumnProfile column) {
    String name = Text.quote(feature.name());
    if (column.unseen.count > 0) {
      notices.add(
          name
              + ": "
              + Text.count(column.unseen.count, "row")
              + " with a category that training did not see, such as "
              + Text.quote(column.unseen.text)
              + ", scored as "
              + Text.quote(feature.reference())
              + ".");
    }
    if (column.missing > 0) {
      boolean seen = feature.levels().contains(Feature.MISSING_LEVEL);
      notices.add(
          name
              + ": scored "
              + Text.count(column.missing, "missing value")
              + " as "
              + Text.quote(seen ? Feature.MISSING_LEVEL : feature.reference())
              + ".");
    }
  }
}
