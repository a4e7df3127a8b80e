package io.apbm.table.internal.report;

import io.apbm.ml.Inference;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.schema.TermNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/** A model's coefficients under the names of their terms. */
public final class CoefficientTable {
  /** Above this many, coefficients of zero are not listed. */
  static final int MANY = 10_000;

  private static final int INTERCEPT = -1;

  /**
   * A coefficient of the model.
   *
   * @param label the number of the class whose log-odds it raises
   * @param index in the feature vector, or -1 for the intercept
   * @param referenceLevel that a category is compared with, or empty
   */
  record Line(
      int label,
      int index,
      String className,
      String name,
      String referenceLevel,
      double estimate,
      Inference.@Nullable Term tested,
      Inference.@Nullable Omission omission,
      boolean isReference) {
    /** Why it has no figures, or empty. */
    String remark() {
      return isReference
          ? "reference"
          : omission == null ? "" : omission.reason().name().toLowerCase(Locale.ROOT);
    }

    /** Whether it has an estimate that people may read. */
    boolean isEstimated() {
      return omission == null || omission.reason() == Inference.Reason.FIXED;
    }

    /** Beside standard errors, that of the exact maximum, which predicts as the model does. */
    double tabled() {
      return tested != null
          ? tested.estimate()
          : omission != null ? omission.coefficient() : isReference ? 0 : estimate;
    }
  }

  private final Schema schema;
  private final LogisticRegressionModel model;
  private final StandardErrors errors;
  private final TermNames names;

  public CoefficientTable(Schema schema, LogisticRegressionModel model, StandardErrors errors) {
    this.schema = schema;
    this.model = model;
    this.errors = errors;
    names = new TermNames(schema);
  }

  StandardErrors errors() {
    return errors;
  }

  boolean hasCategories() {
    return schema.features().stream().anyMatch(Feature.Categorical.class::isInstance);
  }

  /**
   * The class that the odds are against. Empty in a multinomial model without standard errors,
   * whose coefficients are no log-odds.
   */
  String versus() {
    return isBinomial()
        ? schema.classes().get(0)
        : errors.valid() ? schema.classes().get(errors.referenceClass()) : "";
  }

  /** One sentence that names the event. */
  String meaning() {
    String event = isBinomial() ? Text.quote(schema.classes().get(1)) : "its class";
    return "An estimate is the change in the "
        + (isBinomial() || errors.valid()
            ? "log-odds of " + event + " against " + Text.quote(versus())
            : "score of its class")
        + " for one unit of its column"
        + (hasCategories() ? ", or for a category in place of the reference." : ".");
  }

  /** A column of the table for people. */
  private record Heading(String name, Function<Line, String> cell) {
    static Heading ofTest(String name, Function<Inference.Term, String> cell) {
      return new Heading(name, line -> line.tested() == null ? "" : cell.apply(line.tested()));
    }
  }

  private List<Heading> textHeadings() {
    List<Heading> headings = new ArrayList<>();
    if (!isBinomial()) {
      headings.add(new Heading("class", Line::className));
    }
    headings.add(new Heading("term", Line::name));
    if (hasCategories()) {
      headings.add(new Heading("reference", Line::referenceLevel));
    }
    return headings;
  }

  /** The first columns of the {@link #table}, which hold names. */
  int textColumns() {
    return textHeadings().size();
  }

  /** For people: a header, then a row for each of so many terms. */
  List<List<String>> table(int limit) {
    double level = StandardErrors.LEVEL;
    List<Heading> headings = textHeadings();
    headings.add(
        new Heading("estimate", line -> line.isEstimated() ? Text.number(line.tabled(), 6) : ""));
    if (errors.valid()) {
      headings.add(Heading.ofTest("std. error", term -> Text.number(term.standardError(), 4)));
      headings.add(Heading.ofTest("z", term -> Text.number(term.z(), 4)));
      headings.add(Heading.ofTest("p", term -> Text.number(term.pValue(), 4)));
      headings.add(Heading.ofTest("odds ratio", term -> Text.number(term.oddsRatio(), 4)));
      headings.add(
          Heading.ofTest(
              "95% of odds ratio",
              term -> range(term.oddsRatioLower(level), term.oddsRatioUpper(level))));
    } else if (isBinomial()) {
      headings.add(new Heading("odds ratio", line -> Text.number(Math.exp(line.estimate()), 4)));
    }
    if (errors.hasOmissions()) {
      headings.add(new Heading("remark", Line::remark));
    }
    if (errors.valid()) {
      headings.add(
          Heading.ofTest("95% of estimate", term -> range(term.lower(level), term.upper(level))));
    }
    return Stream.concat(
            Stream.of(headings.stream().map(Heading::name).toList()),
            atMost(limit, shown()).stream()
                .map(line -> headings.stream().map(heading -> heading.cell().apply(line)).toList()))
        .toList();
  }

  private static String range(double from, double to) {
    return Text.number(from, 4) + " to " + Text.number(to, 4);
  }

  /** The lines for people. Standard errors are against a reference class, which has none. */
  Stream<Line> shown() {
    return listed().filter(line -> !line.isReference());
  }

  boolean isBinomial() {
    return model.coefficientMatrix().numRows() == 1;
  }

  long count() {
    return (long) model.coefficientMatrix().numRows()
        * (model.numFeatures() + (model.getFitIntercept() ? 1 : 0));
  }

  /** Class by class: the intercept, then the terms in order. */
  Stream<Line> listed() {
    Matrix matrix = model.coefficientMatrix();
    SparseMatrix rows = matrix.toSparseRowMajor();
    return IntStream.range(0, matrix.numRows())
        .mapToObj(
            coefficientRow -> {
              Stream<Line> intercept =
                  model.getFitIntercept()
                      ? Stream.of(
                          term(
                              coefficientRow,
                              INTERCEPT,
                              model.interceptVector().apply(coefficientRow)))
                      : Stream.empty();
              Stream<Line> slopes =
                  count() <= MANY
                      ? IntStream.range(0, matrix.numCols())
                          .mapToObj(
                              index ->
                                  term(coefficientRow, index, matrix.apply(coefficientRow, index)))
                      : IntStream.range(
                              rows.colPtrs()[coefficientRow], rows.colPtrs()[coefficientRow + 1])
                          .mapToObj(
                              at -> term(coefficientRow, rows.rowIndices()[at], rows.values()[at]));
              return Stream.concat(intercept, slopes);
            })
        .flatMap(terms -> terms);
  }

  /** All in order if they are no more than the limit; otherwise the largest, by size. */
  List<Line> atMost(int limit, Stream<Line> lines) {
    if (count() <= limit) {
      return lines.toList();
    }
    Comparator<Line> bySize = Comparator.comparingDouble(line -> Math.abs(line.estimate()));
    PriorityQueue<Line> largest = new PriorityQueue<>(bySize);
    lines.forEach(
        line -> {
          largest.add(line);
          if (largest.size() > limit) {
            largest.remove();
          }
        });
    return largest.stream().sorted(bySize.reversed()).toList();
  }

  private Line term(int coefficientRow, int index, double estimate) {
    int label = isBinomial() ? 1 : coefficientRow;
    String name = index == INTERCEPT ? "(intercept)" : names.at(index);
    return new Line(
        label,
        index,
        schema.classes().get(label),
        name,
        index == INTERCEPT ? "" : names.referenceAt(index),
        estimate,
        errors.term(label, index),
        errors.omission(label, index),
        errors.referenceClass() == label);
  }
}
