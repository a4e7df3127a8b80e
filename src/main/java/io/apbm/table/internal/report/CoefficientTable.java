package io.apbm.table.internal.report;

import io.apbm.ml.Inference;
import io.apbm.ml.Inference.Reason;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model's coefficients under the names of their terms, with their standard errors. */
public record CoefficientTable(Model model, StandardErrors errors) {
  /** Above this many, coefficients of zero are not listed. */
  static final int MANY = 10_000;

  /**
   * A coefficient of the model.
   *
   * @param className of the class whose log-odds it raises
   * @param reference that a category is compared with, or empty
   * @param coefficient as the model has it
   * @param term beside standard errors with the estimate of the exact maximum, which predicts as
   *     the model does
   * @param remark why it has no standard error though others have, or empty
   */
  record Line(
      String className,
      String reference,
      double coefficient,
      Inference.Term term,
      String remark,
      boolean isTested) {
    /** Whether it has an estimate that people may read. */
    boolean isEstimated() {
      return !remark.matches("aliased|separates");
    }
  }

  private Classifier numbers() {
    return model.classifier();
  }

  private List<String> classes() {
    return model.schema().classes();
  }

  boolean isBinomial() {
    return numbers().rows() == 1;
  }

  boolean hasReferences() {
    return model.schema().effects().stream().anyMatch(effect -> !effect.reference().isEmpty());
  }

  long count() {
    return numbers().rows() * (model.schema().termCount() + (model.hasIntercept() ? 1L : 0));
  }

  /** The class that the odds are against. A multinomial model has one only with errors. */
  String versus() {
    return isBinomial()
        ? classes().get(0)
        : errors.valid() ? classes().get(errors.referenceClass()) : "";
  }

  /** One sentence that names the event. */
  String meaning() {
    String event = isBinomial() ? Text.quote(classes().get(1)) : "its class";
    String changed =
        versus().isEmpty()
            ? "score of its class"
            : "log-odds of " + event + " against " + Text.quote(versus());
    return "An estimate is the change in the "
        + changed
        + " for one unit of its column"
        + (hasReferences() ? ", or for a category in place of the reference." : ".");
  }

  /** The deviance and what was set aside, or else why there are no standard errors. */
  Message verdict() {
    if (errors.whyNone() != null) {
      return Message.of("No standard errors. {}", errors.whyNone());
    }
    return Message.of(
        "Deviance {}, AIC {}.{}{}{}",
        Text.number(errors.deviance(), 8),
        Text.number(errors.aic(), 8),
        isBinomial()
            ? ""
            : " The terms are log-odds against the class " + Text.quote(versus()) + ".",
        errors.listed(Reason.ALIASED, " Aliased, since the terms before them imply them: "),
        errors.listed(
            Reason.SEPARATES, " Without a finite estimate, since they separate the classes: "));
  }

  /** Class by class: the intercept, then the terms in order. */
  Stream<Line> listed() {
    TermNames names = new TermNames(model.schema());
    return IntStream.range(0, numbers().rows())
        .boxed()
        .flatMap(row -> indicesOf(row).mapToObj(index -> line(row, index, names)));
  }

  private IntStream indicesOf(int row) {
    IntStream all = IntStream.range(0, model.schema().termCount());
    IntStream intercept = model.hasIntercept() ? IntStream.of(-1) : IntStream.empty();
    return IntStream.concat(intercept, count() <= MANY ? all : numbers().nonZeros(row));
  }

  /** The lines for people. Standard errors are against a reference class, which has none. */
  Stream<Line> shown() {
    return listed().filter(line -> !line.remark().equals("reference"));
  }

  /** All in order if they are no more than the limit; otherwise the largest, by size. */
  Stream<Line> atMost(int limit, Stream<Line> lines) {
    return count() <= limit ? lines : largest(limit, lines, Line::coefficient);
  }

  /**
   * The same of the shown lines, with a number's coefficient per standard deviation, so that its
   * unit plays no part.
   */
  Stream<Line> mostInfluential(int limit) {
    ToDoubleFunction<Line> size =
        line -> {
          Baseline baseline = model.schema().baselines().get(line.term().name());
          return line.coefficient()
              * (baseline == null || baseline.amounts() == null
                  ? 1
                  : baseline.amounts().deviation());
        };
    return count() <= limit ? shown() : largest(limit, shown(), size);
  }

  /** Those with the largest coefficients, of either sign, in falling order. It holds no others. */
  static <T> Stream<T> largest(int limit, Stream<T> all, ToDoubleFunction<T> coefficient) {
    Comparator<T> bySize =
        Comparator.comparingDouble(at -> Math.abs(coefficient.applyAsDouble(at)));
    PriorityQueue<T> kept = new PriorityQueue<>(bySize);
    all.forEach(
        item -> {
          kept.add(item);
          if (kept.size() > limit) {
            kept.remove();
          }
        });
    return kept.stream().sorted(bySize.reversed());
  }

  private Line line(int row, int index, TermNames names) {
    StandardErrors.Place place = new StandardErrors.Place(isBinomial() ? 1 : row, index);
    Inference.Term tested = errors.terms().get(place);
    Inference.Omission omission = errors.omitted().get(place);
    boolean isReference = errors.referenceClass() == place.label();
    double own = numbers().coefficient(row, index);
    double untested = omission != null ? omission.coefficient() : isReference ? 0 : own;
    double estimate = tested != null ? tested.estimate() : untested;
    String name = index < 0 ? "(intercept)" : names.at(index);
    Inference.Term term =
        new Inference.Term(
            index, name, estimate, tested == null ? Double.NaN : tested.standardError());
    String reason = omission == null ? "" : omission.reason().name().toLowerCase(Locale.ROOT);
    String remark = isReference ? "reference" : reason;
    String reference = index < 0 ? "" : names.ownerOf(index).getValue().reference();
    return new Line(classes().get(place.label()), reference, own, term, remark, tested != null);
  }
}
