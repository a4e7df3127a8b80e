package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.CheckpointFolder;
import io.apbm.optim.internal.paper.Momentum;
import io.apbm.optim.internal.run.State;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/**
 * The checkpoints of an additive fit, one after each change of the strengths. A step's three
 * vectors hold the strengths, the pairs and the coefficients. The rows' fingerprint covers the
 * knots, since the rows are positions among them.
 */
record AdditiveCheckpoints(CheckpointFolder folder) {
  /**
   * How far a fit has come.
   *
   * @param rounds of steps and changes of the strengths
   * @param searches for pairs that are done
   * @param pairs of two columns each
   */
  record Stage(int rounds, int searches, List<int[]> pairs, double[] strengths, double[] point) {}

  /** Empty if the problem asks for none. */
  static Optional<AdditiveCheckpoints> of(
      AdditiveProblem problem, Statistics rows, Supplier<Configuration> hadoop) {
    if (problem.search().checkpointDir().isEmpty()) {
      return Optional.empty();
    }
    Stream<String> columns =
        problem.columns().stream()
            .map(
                of ->
                    List.of(
                            of.role(),
                            of.direction(),
                            of.searched(),
                            of.spikes(),
                            of.axis() == null ? 0 : of.axis().nodes())
                        .toString());
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put(
        "curves and pairs",
        Integer.toHexString(
            Stream.concat(columns, problem.pairs().stream().map(Arrays::toString))
                .toList()
                .hashCode()));
    identity.put("rows", String.valueOf(rows.rows()));
    identity.put("data fingerprint", Long.toHexString(rows.fingerprint()));
    identity.put("family", problem.coefficientRows() > 1 ? "multinomial" : "binomial");
    return Optional.of(
        new AdditiveCheckpoints(
            new CheckpointFolder(problem.search().checkpointDir(), hadoop.get(), identity)));
  }

  Optional<Stage> latest(Consumer<String> warnings) {
    return folder
        .latest(warnings)
        .map(
            state -> {
              double[] columns = state.momentum().z();
              List<int[]> pairs =
                  IntStream.range(0, columns.length / 2)
                      .mapToObj(at -> new int[] {(int) columns[2 * at], (int) columns[2 * at + 1]})
                      .toList();
              return new Stage(
                  state.iterations(),
                  (int) state.momentum().total(),
                  pairs,
                  state.momentum().x(),
                  state.best());
            });
  }

  void write(Stage stage) {
    double[] columns =
        stage.pairs().stream().flatMapToInt(Arrays::stream).asDoubleStream().toArray();
    folder.write(
        new State(
            new Momentum(stage.strengths(), columns, stage.searches()),
            stage.point(),
            stage.rounds(),
            List.of(),
            List.of()));
  }
}
