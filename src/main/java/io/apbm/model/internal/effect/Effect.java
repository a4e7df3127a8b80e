package io.apbm.model.internal.effect;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.apbm.model.internal.cell.Input;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One summand of a model's score: a function of some columns that is linear in its terms. Its
 * record's components are its JSON.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
public interface Effect extends Serializable {
  /** The columns that it reads. */
  List<? extends Input> inputs();

  /** The number of terms. */
  int size();

  /** For people. */
  default String name() {
    Stream<String> names =
        axes().isEmpty() ? inputs().stream().map(Input::name) : axes().stream().map(Axis::name);
    return names.collect(Collectors.joining(" x "));
  }

  /** The name of a term. */
  String term(int at);

  /** What its terms are compared with, such as a level; empty for nothing. */
  default String reference() {
    return "";
  }

  /** The number that stands in for a missing one; NaN if none does. */
  default double fill() {
    return Double.NaN;
  }

  /** One for each term, or none if all are penalised alike and unbounded. */
  default List<Restraint> restraints() {
    return List.of();
  }

  /**
   * If its terms are values at the nodes of some axes, with the last axis counting fastest, those.
   */
  default List<Axis> axes() {
    return List.of();
  }

  /** Its terms for the rows of one batch. */
  Terms encode(Readings rows);

  /** The same terms in their order, for a target that cannot run this code. */
  List<Expression> expressions();

  /** The factor on a term's penalty, and the bounds on its coefficient. */
  record Restraint(double penaltyFactor, double lower, double upper) {
    public static final Restraint NONE =
        between(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public static Restraint between(double lower, double upper) {
      return new Restraint(1, lower, upper);
    }

    public Restraint and(Restraint other) {
      return new Restraint(
          penaltyFactor * other.penaltyFactor,
          Math.max(lower, other.lower),
          Math.min(upper, other.upper));
    }
  }

  /** An effect on one batch. */
  interface Terms {
    /** Adds the row's terms in rising order, counted from the effect's first. */
    void addTo(Entries entries, int row);
  }
}
