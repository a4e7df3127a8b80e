package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Visits;
import io.apbm.job.Run;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.Inference;
import io.apbm.table.internal.options.OptionForm;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.options.TableParams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("journey")
class TableLogisticRegressionTest {
  @TempDir Path folder;

  private final SparkSession spark = LocalSpark.session();

  /**
   * With the odds 1/3 in Oslo, the commoner city, and 5/3 in Rome. Every row has an id of its own.
   */
  private Dataset<Row> cities() {
    return spark
        .range(0, 88, 1, 3)
        .selectExpr(
            "concat('c-', id) AS customer",
            "IF(id < 48, 'Oslo', 'Rome') AS ` home city`",
            "IF(id < 12 OR id >= 63, 'Yes', 'No') AS left");
  }

  private Dataset<Row> visits() {
    return spark.read().option("header", true).csv(Visits.FILE);
  }

  private static Row term(TableFit fit, String name) {
    return fit.coefficients().collectAsList().stream()
        .filter(row -> row.getString(0).equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static double[] column(TableFit fit, String name, int terms) {
    return fit.coefficients().takeAsList(terms).stream()
        .mapToDouble(row -> row.<Double>getAs(name))
        .toArray();
  }

  @Test
  void aTableOfTextHasItsClosedFormAndNamesWhatItsOddsCompare() {
    PipelineModel model = new TableLogisticRegression().setLabelCol("left").fit(cities());
    TableFit fit = TableFit.of(model);
    Row rome = term(fit, "home city = Rome");
    double error = Math.sqrt(1.0 / 12 + 1.0 / 36 + 1.0 / 25 + 1.0 / 15);
    assertThat(rome.<Double>getAs("odds_ratio")).isCloseTo(5, within(1e-8));
    assertThat(rome.<Double>getAs("std_error")).isCloseTo(error, within(1e-7));
    assertThat(rome.<Double>getAs("odds_ratio_upper"))
        .isCloseTo(5 * Math.exp(1.959964 * error), within(1e-5));
    assertThat(Stream.of("event", "versus", "reference").map(rome::<String>getAs))
        .containsExactly("Yes", "No", "Oslo");
    assertThat(fit.toString())
        .contains("'customer'", "log-odds of 'Yes' against 'No'")
        .doesNotContain("--");
    assertThat(Inference.of(model, cities()).terms().get(1).standardError())
        .isCloseTo(error, within(1e-7));

    assertThat(model.stages())
        .allMatch(stage -> stage.getClass().getName().startsWith("org.apache.spark."));
    Dataset<Row> inRome = cities().drop("left").where("customer = 'c-50'");
    assertThat(model.transform(inRome).head().<Vector>getAs("probability").apply(1))
        .isCloseTo(0.625, within(1e-6));
    assertThat(fit.predict(inRome).head().<Double>getAs("probability_Yes"))
        .isCloseTo(0.625, within(1e-6));
    assertThat((Double) fit.evaluate(cities()).get("accuracy")).isCloseTo(61.0 / 88, within(1e-12));
    assertThat(fit.predict(inRome.limit(0)).select("prediction", "probability_No").count())
        .isZero();
    Dataset<Row> respelt =
        cities().withColumn("left", functions.expr("IF(left = 'Yes', 'gone', left)"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> fit.evaluate(respelt))
        .withMessageContaining("`mapLabel` 'gone'");
    assertThat(fit.evaluate(respelt, Map.of("mapLabel", Map.of("gone", "Yes"))))
        .containsEntry("rows", 88L);
    assertThat(
            JavaSparkContext.fromSparkContext(spark.sparkContext()).getPersistentRDDs().toString())
        .doesNotContain("APBM");
  }

  /** The figures are statsmodels', for the model with an offset. */
  @Test
  void theCommandLineGivesTheSameAndEachOpensWhatTheOtherSaved() throws IOException {
    String features = "age,dose,score,smoker";
    TableFit fit =
        TableFit.of(
            new TableLogisticRegression()
                .setLabelCol("ill")
                .option("features", features.split(",", -1))
                .option("offset", "base")
                .fit(visits().repartition(5)));
    Path ours = folder.resolve("ours");
    Path theirs = folder.resolve("theirs");
    fit.save(ours.toString(), false);
    Run.of(
            "train",
            "--input",
            Visits.FILE,
            "--label",
            "ill",
            "--features",
            features,
            "--offset",
            "base",
            "--output",
            theirs)
        .succeeds();
    for (TableFit each :
        List.of(
            fit,
            TableFit.load(theirs.toString()),
            TableFit.load(ours.resolve("model").toString()))) {
      assertThat(column(each, "estimate", 6))
          .containsExactly(
              new double[] {-5.59975795, 0.0534877391, 0.342161005, 0.296214435, 0.67280001, 1},
              within(1e-7));
      assertThat(term(each, "age").<Double>getAs("std_error"))
          .isCloseTo(0.0110747623, within(1e-8));
      assertThat(term(each, "base").<String>getAs("remark")).isEqualTo("fixed");
      assertThat(each.html()).contains("95% of odds ratio");
    }
    assertThat(Run.of("evaluate", "--model", ours, "--input", Visits.FILE).succeeds().out())
        .contains(String.format(Locale.ROOT, "log loss %.6f", 191.55467 / 400));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> fit.save(theirs.toString(), false))
        .withMessageContaining("Add `overwrite`");
    String table = Files.readString(theirs.resolve("coefficients.csv"));
    assertThat(table)
        .startsWith(
            "class,term,estimate,standardError,z,pValue,lower95,upper95,oddsRatio,remark,oddsRatioLower95,oddsRatioUpper95\n");
    TableFit.load(theirs.toString()).save(ours.toString(), true);
    assertThat(ours.resolve("coefficients.csv")).hasContent(table);
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1/job", "v2/job"})
  void aReleasedModelLoadsWithoutItsReport(String name) {
    String stored = "src/test/resources/stored/" + name;
    TableFit fit = TableFit.load(stored);
    Dataset<Row> rows = spark.read().option("header", true).csv(stored + ".csv");
    assertThat(fit.model().transform(rows).select("probability").collectAsList())
        .isEqualTo(
            PipelineModel.load(stored).transform(rows).select("probability").collectAsList());
    assertThat(term(fit, "(intercept)").<String>getAs("remark")).contains("without its report");
  }

  /**
   * Each was trained on the counts of {@link #cities}, and the later one with an aliased column.
   */
  @ParameterizedTest
  @CsvSource({"v1/train, ''", "9345164/train, aliased"})
  void aReleasedReportGivesItsStandardErrors(String name, String remarks) {
    TableFit fit = TableFit.load("src/test/resources/stored/" + name);
    assertThat(column(fit, "std_error", 2))
        .containsExactly(
            new double[] {1.0 / 3, Math.sqrt(1.0 / 9 + 1.0 / 25 + 1.0 / 15)}, within(1e-7));
    assertThat(term(fit, "city = Rome").<Double>getAs("odds_ratio")).isCloseTo(5, within(1e-8));
    assertThat(
            fit.coefficients().collectAsList().stream()
                .map(row -> row.<String>getAs("remark"))
                .collect(Collectors.joining()))
        .isEqualTo(remarks);
    assertThat(fit.html()).contains("city = Rome");
  }

  @Test
  void itIsTunedSavedAndLoadedWithinAPipeline() throws IOException {
    TableLogisticRegression estimator =
        new TableLogisticRegression()
            .option("features", List.of("age", "dose", "score", "smoker"))
            .option("penalty-factor", Map.of("age", 1));
    SQLTransformer labelling =
        new SQLTransformer().setStatement("SELECT *, CAST(ill AS DOUBLE) AS label FROM __THIS__");
    new Pipeline()
        .setStages(new PipelineStage[] {estimator})
        .write()
        .overwrite()
        .save(folder.toString());
    Dataset<Row> rows =
        labelling.transform(visits()).withColumn("fold", functions.expr("CAST(fold AS INT)"));
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(Pipeline.load(folder.toString()))
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.regParam(), new double[] {0.01}).build())
            .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
            .setNumFolds(5)
            .setFoldCol("fold")
            .fit(rows);
    // glum's loss on the same folds.
    assertThat(tuned.avgMetrics()[0]).isCloseTo(0.52682904, within(1e-6));
    Row age = term(TableFit.of(tuned), "age");
    assertThat(age.<Double>getAs("estimate")).isPositive();
    assertThat(age.<Object>getAs("std_error")).isNull();
    assertThat(age.<String>getAs("remark")).contains("The penalty shrinks", "`regParam=0`");
  }

  @ParameterizedTest
  @ValueSource(strings = {"id % 2 = 0", "id % 2", "id % 2 * 2D - 1", "CAST(id % 2 AS STRING)"})
  void aPredictionEqualsItsLabel(String label) {
    Dataset<Row> rows =
        spark.range(0, 4, 1, 1).selectExpr(label + " AS label", "id % 2 * 1.5D AS x");
    TableFit fit = TableFit.of(new TableLogisticRegression().option("regParam", 0.1).fit(rows));
    assertThat(fit.predict(rows).collectAsList())
        .hasSize(4)
        .allSatisfy(row -> assertThat(row.<Object>getAs("prediction")).isEqualTo(row.get(0)));
  }

  @Test
  void foldsChooseByTheMeasure() {
    TableLogisticRegression estimator =
        new TableLogisticRegression()
            .setLabelCol("ill")
            .option("features", "age,dose,score,smoker")
            .option("foldCol", "fold")
            .option("regParam", new double[] {0.1, 0.001});
    assertThat(TableFit.of(estimator.fit(visits())).toString())
        .contains("Chose `regParam=0.001`", "log loss");
    TableFit byAuc = TableFit.of(estimator.option("measure", "auc").fit(visits()));
    assertThat(byAuc.toString()).contains("Chose `regParam=0.1`", ": AUC 0.762201");
    assertThat(byAuc.report().get("crossValidation").toString())
        .contains("measure=auc", "validationAuc");
  }

  @Test
  void mistakesAreNamedInTheWordsOfParams() {
    Map<String, Function<TableLogisticRegression, Object>> mistakes =
        Map.of(
            "Did you mean `regParam`?",
            stage -> stage.option("regparm", 1),
            "`folds` takes a whole number, not '2.5'",
            stage -> stage.option("folds", 2.5),
            "`measure` needs `folds`, such as `folds=5`",
            stage -> stage.option("measure", "auc").transformSchema(cities().schema()),
            "Set regParam or regParams, not both",
            stage -> stage.option("regParam", "auto").fit(cities(), stage.regParam().w(0.1)),
            "`labelCol`: there is no column '--label'",
            stage -> stage.setLabelCol("--label").fit(cities()),
            "two columns called 'LEFT'",
            stage -> stage.fit(cities().selectExpr("*", "1 AS LEFT")),
            "DataFrame, row 3: ",
            stage ->
                stage
                    .option("weight", "w")
                    .fit(cities().selectExpr("*", "IF(customer = 'c-2', -1, 1) AS w")),
            "Did you mean 'left'?",
            stage -> stage.setLabelCol("lefts").fit(cities()),
            "is a stream",
            stage -> stage.fit(spark.readStream().format("rate").load()),
            "has no reports",
            stage -> TableFit.of(new ApbmLogisticRegression().fit(Visits.of("ill"))));
    mistakes.forEach(
        (words, mistake) ->
            assertThatIllegalArgumentException()
                .isThrownBy(() -> mistake.apply(new TableLogisticRegression().setLabelCol("left")))
                .withMessageContaining(words));
    assertThatThrownBy(
            () ->
                new TableLogisticRegression()
                    .setLabelCol("left")
                    .option("maxIter", 0)
                    .option("strict", true)
                    .fit(cities()))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("has not converged");
  }

  @Test
  void everyOptionSurvivesItsParam() {
    for (TableOption option : TableOption.TRAINING) {
      String value =
          option == TableOption.DECIMAL
              ? "comma"
              : !option.form().byDefault().isEmpty()
                  ? option.form().byDefault()
                  : option.kind() == OptionForm.Kind.SWITCH
                      ? "true"
                      : option.kind() == OptionForm.Kind.NUMBER ? "0.5" : "2";
      TableLogisticRegression stage = new TableLogisticRegression().option(option.keyword(), value);
      assertThat(TableParams.optionsOf(stage.copy(ParamMap.empty())))
          .usingRecursiveComparison()
          .isEqualTo(TableOptions.NONE.with(option, value));
      assertThat(TableParams.optionsOf(stage.option(option.param(), null)).has(option)).isFalse();
    }
  }
}
