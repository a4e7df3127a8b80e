package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.DuplicateColumns;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.run.State;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;

/**
 * The checkpoints of one fit. They have a coordinate for every column, whichever the fit merges.
 */
record FitCheckpoints(CheckpointFolder folder, DuplicateColumns duplicates, int coefficientRows) {
  /** Empty if the params ask for none. */
  static Optional<FitCheckpoints> of(
      Supplier<Configuration> hadoop,
      LogisticOracle.Data data,
      Objective objective,
      Search search,
      Coordinates coordinates) {
    if (search.checkpointDir().isEmpty()) {
      return Optional.empty();
    }
    Design design = coordinates.design();
    DuplicateColumns duplicates = coordinates.duplicates();
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("rows", String.valueOf(data.statistics().rows()));
    identity.put("data fingerprint", Long.toHexString(data.statistics().fingerprint()));
    identity.put("family", coordinates.classes().multinomial() ? "multinomial" : "binomial");
    identity.putAll(objective.describe());
    if (data.subset().classWeights().length > 0) {
      identity.put("balanceClasses", "true");
    }
    identity.put(
        "coefficients",
        String.valueOf(duplicates.unmergedDimension(design.dimension(), design.coefficientRows())));
    identity.put("method", search.method().name().toLowerCase(Locale.ROOT));
    identity.put("rho", search.rho().isPresent() ? "" + search.rho().getAsDouble() : "unset");
    identity.put("beta", search.beta().isPresent() ? "" + search.beta().getAsDouble() : "unset");
    CheckpointFolder folder = new CheckpointFolder(search.checkpointDir(), hadoop.get(), identity);
    return Optional.of(new FitCheckpoints(folder, duplicates, design.coefficientRows()));
  }

  Optional<State> latest(Consumer<String> warnings) {
    return folder
        .latest(warnings)
        .map(
            state ->
                state.mapped(
                    x -> duplicates.gather(x, coefficientRows, false),
                    g -> duplicates.gather(g, coefficientRows, true)));
  }

  void write(State state) {
    folder.write(
        state.mapped(
            x -> duplicates.spread(x, coefficientRows, false),
            g -> duplicates.spread(g, coefficientRows, true)));
  }
}
