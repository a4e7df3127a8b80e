package io.apbm.job.internal.report;

import io.apbm.job.internal.prepare.Feature;
import io.apbm.job.internal.prepare.Schema;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;

/** A model's coefficients under the names of their terms. */
final class Coefficients {
  /** Above this many, coefficients of zero are not listed. */
  static final int MANY = 10_000;

  private static final int INTERCEPT = -1;

  /** A coefficient, and the class whose log-odds it raises. */
  record Term(String label, String name, double estimate) {}

  private final Schema schema;
  private final LogisticRegressionModel model;
  private final TreeMap<Integer, Feature> byFirstTerm = new TreeMap<>();

  Coefficients(Schema schema, LogisticRegressionModel model) {
    this.schema = schema;
    this.model = model;
    int first = 0;
    for (Feature feature : schema.features()) {
      byFirstTerm.put(first, feature);
      first += feature.size();
    }
  }

  boolean isBinomial() {
    return model.coefficientMatrix().numRows() == 1;
  }

  long count() {
    return (long) model.coefficientMatrix().numRows()
        * (model.numFeatures() + (model.getFitIntercept() ? 1 : 0));
  }

  /** Class by class: the intercept, then the terms in order. */
  Stream<Term> listed() {
    Matrix matrix = model.coefficientMatrix();
    SparseMatrix rows = matrix.toSparseRowMajor();
    return IntStream.range(0, matrix.numRows())
        .mapToObj(
            set -> {
              Stream<Term> intercept =
                  model.getFitIntercept()
                      ? Stream.of(term(set, INTERCEPT, model.interceptVector().apply(set)))
                      : Stream.empty();
              Stream<Term> slopes =
                  count() <= MANY
                      ? IntStream.range(0, matrix.numCols())
                          .mapToObj(index -> term(set, index, matrix.apply(set, index)))
                      : IntStream.range(rows.colPtrs()[set], rows.colPtrs()[set + 1])
                          .mapToObj(at -> term(set, rows.rowIndices()[at], rows.values()[at]));
              return Stream.concat(intercept, slopes);
            })
        .flatMap(terms -> terms);
  }

  /** All in order if they are no more than the limit; otherwise the largest, by size. */
  List<Term> atMost(int limit) {
    if (count() <= limit) {
      return listed().toList();
    }
    Comparator<Term> bySize = Comparator.comparingDouble(term -> Math.abs(term.estimate()));
    PriorityQueue<Term> largest = new PriorityQueue<>(bySize);
    listed()
        .forEach(
            term -> {
              largest.add(term);
              if (largest.size() > limit) {
                largest.remove();
              }
            });
    return largest.stream().sorted(bySize.reversed()).toList();
  }

  private Term term(int set, int index, double estimate) {
    String label = schema.classes().get(isBinomial() ? 1 : set);
    if (index == INTERCEPT) {
      return new Term(label, "(intercept)", estimate);
    }
    Map.Entry<Integer, Feature> owner = Objects.requireNonNull(byFirstTerm.floorEntry(index));
    return new Term(label, owner.getValue().term(index - owner.getKey()), estimate);
  }
}
