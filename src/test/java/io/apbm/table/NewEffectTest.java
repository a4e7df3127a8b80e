package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.LocalSpark;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.RowScorer;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import io.apbm.optim.Progress;
import io.apbm.table.internal.export.SqlDialect;
import io.apbm.table.internal.export.SqlQuery;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.TrainedModel;
import io.apbm.table.internal.train.Watcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A kind of effect needs one file: this one adds a step to every route. */
class NewEffectTest {
  /** One term, which is 1 from the middle of a number's range on, and may only raise the score. */
  @JsonTypeName("step")
  record Step(Input.Numbers input, double edge) implements Effect {
    @Override
    public List<Input> inputs() {
      return List.of(input);
    }

    @Override
    public int size() {
      return 1;
    }

    @Override
    public String term(int at) {
      return input.name() + " from " + edge;
    }

    @Override
    public List<Restraint> restraints() {
      return List.of(new Restraint(0, 0, Double.POSITIVE_INFINITY));
    }

    @Override
    public Terms encode(Readings rows) {
      double[] numbers = rows.numbers(input);
      return (entries, row) -> entries.add(0, numbers[row] < edge ? 0 : 1);
    }

    @Override
    public List<Expression> expressions() {
      Expression below =
          new Expression.Operation(new Expression.Value(input), '<', new Expression.Literal(edge));
      return List.of(
          new Expression.Case(below, new Expression.Literal(0), new Expression.Literal(1)));
    }

    static final class Steps implements Kind {

      @Override
      public Stream<Effect> effectsOf(Offer offer) {
        return offer
            .of(Input.Numbers.class)
            .map(
                input ->
                    new Step(input, (offer.amounts(input).min() + offer.amounts(input).max()) / 2));
      }
    }
  }

  /** The penalty does not reach the step, and where the risk falls its bound holds it at 0. */
  @ParameterizedTest
  @CsvSource({"10, 0.35, 0.8", "-10, 0.5, 0.5"})
  void itIsTrainedSavedAndScored(String third, double low, double high, @TempDir Path folder)
      throws IOException {
    List<Kind> kinds = ListUtils.union(List.of(new Step.Steps()), Kind.installed());
    TableOptions options =
        TableOptions.of(Map.of("regParam", 1, "tol", 1e-14), TableOption.TRAINING);
    Watcher silent =
        new Watcher() {
          @Override
          public void onStep(String name) {}

          @Override
          public void onRead(List<String> lines) {}

          @Override
          public void onPass(Progress pass) {}
        };
    try (Session spark = Session.of(LocalSpark.session())) {
      TrainedModel trained =
          new TableTraining(options, Spelling.FLAGS)
              .run(spark, new FrameSource(Groups.of("0", "0", third)), kinds, silent);
      assertThat(trained.reports().html()).contains("x from " + Double.parseDouble(third) / 2);
      ModelFolder saved = new ModelFolder(Location.of(folder.toString(), spark.hadoop()));
      saved.save(trained.model(), kinds, spark);
      Model model = saved.load(kinds, spark);

      Dataset<Row> rows = Groups.rows("-20", "20");
      double[] expected = {low, high};
      Dataset<Row> predicted =
          TrainedModel.stored(model, trained.reports())
              .predict(rows, Map.of(), Spelling.PARAMS)
              .rows();
      assertThat(
              predicted.select("probability_1").collectAsList().stream()
                  .mapToDouble(row -> row.getDouble(0))
                  .toArray())
          .containsExactly(expected, within(1e-6));
      assertThat(Groups.transformed(PipelineModel.load(folder.toString()), rows))
          .containsExactly(expected, within(1e-6));
      RowScorer alone = new RowScorer(model);
      assertThat(Math.exp(alone.scorer().logProbabilities(alone.termsOf(Map.of("x", "$20")))[1]))
          .isCloseTo(high, within(1e-6));
      rows.selectExpr("double(x) AS x").createOrReplaceTempView("stepped");
      assertThat(
              spark
                  .sql()
                  .sql(SqlQuery.of(model, "stepped", SqlDialect.SPARK))
                  .collectAsList()
                  .stream()
                  .mapToDouble(row -> row.<Double>getAs("probability_1"))
                  .toArray())
          .containsExactly(expected, within(1e-6));
    }
  }
}
