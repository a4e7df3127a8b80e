package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Classes;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.Method;
import io.apbm.optim.internal.run.RunResult;
import java.util.Optional;
import java.util.stream.Collectors;

/** The warnings of a fit. Each says what happened and what to change. */
public final class Advice {
  static final Message ONE_LABEL =
      Message.warning(
          Concern.Kind.MISSING_CLASS.alone(),
          "Every row has the same label, so the model cannot learn to tell classes apart.");

  static final Message UNUSABLE_START =
      Message.warning(
          Concern.Kind.COLD_START.alone(),
          "The initial model was not used: its shape is not this problem's, or it is not finite.");

  private static final int CLASSES_NAMED = 5;

  private Advice() {}

  static Optional<Message> onEmptyClasses(Classes classes) {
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
        Message.warning(
            Concern.Kind.MISSING_CLASS.alone().at(empty),
            "{} no rows, yet the model has {} classes. Number the labels from 0 without gaps.",
            empty == 1 ? "Class " + named + " has" : "Classes " + named + more + " have",
            classes.count()));
  }

  /** The last is the flag that strengthens the penalty. */
  public static Optional<Message> onEnding(RunResult result, Search search, String penalty) {
    String cure =
        switch (result.ending()) {
          case MAX_ITERATIONS ->
              search.method() == Method.AUTO
                  ? "Raise --max-iter, or " + penalty + "."
                  : "Raise --max-iter, or set --method to auto.";
          case STALLED ->
              "Raise --tol or " + penalty + ", or drop columns that nearly repeat others.";
          case CONVERGED, NO_MINIMUM, FAILED -> "";
        };
    return cure.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.warning(
                Concern.Kind.NOT_CONVERGED.alone(),
                "The fit has not converged: {}. The model is the best point so far. " + cure,
                result.message()));
  }
}
