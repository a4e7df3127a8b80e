package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Classes;
import io.apbm.optim.Method;
import io.apbm.optim.internal.run.RunResult;
import java.util.Optional;
import java.util.stream.Collectors;

/** The warnings of a fit. Each says what happened and what to change. */
final class Advice {
  static final String ONE_LABEL =
      "Every row has the same label, so the model cannot learn to tell classes apart.";

  static final String UNUSABLE_START =
      "The initial model was not used: its shape is not this problem's, or it is not finite.";

  private static final int CLASSES_NAMED = 5;

  private Advice() {}

  static Optional<String> onEmptyClasses(Classes classes) {
    int empty = classes.count() - classes.present().length;
    if (empty == 0 || classes.present().length == 1) {
      return Optional.empty();
    }
    String named =
        classes
            .empty()
            .limit(CLASSES_NAMED)
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(", "));
    String more = empty > CLASSES_NAMED ? " and " + (empty - CLASSES_NAMED) + " more" : "";
    return Optional.of(
        (empty == 1 ? "Class " + named + " has" : "Classes " + named + more + " have")
            + " no rows, yet the model has "
            + classes.count()
            + " classes. Number the labels from 0 without gaps.");
  }

  static Optional<String> onEnding(RunResult result, Search search) {
    String cure =
        switch (result.ending()) {
          case MAX_ITERATIONS ->
              search.method() == Method.AUTO
                  ? "Raise maxIter, or regParam."
                  : "Raise maxIter, or set method to auto.";
          case STALLED -> "Raise tol or regParam, or drop columns that nearly repeat others.";
          case CONVERGED, NO_MINIMUM, FAILED -> "";
        };
    return cure.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The fit has not converged: "
                + result.message()
                + ". The model is the best point so far. "
                + cure);
  }
}
