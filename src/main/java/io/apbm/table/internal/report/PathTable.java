package io.apbm.table.internal.report;

import io.apbm.ml.CrossValidatedPath;
import io.apbm.ml.FitReport;
import io.apbm.ml.RegularizationPath;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;

/**
 * A regularisation path, however it was validated.
 *
 * @param rows for each L1 share in turn, from the largest regParam to the smallest
 * @param folds null if the losses are those on one fifth of the rows
 */
public record PathTable(List<Entry> rows, Entry chosen, @Nullable Folds folds) {
  /**
   * One penalty.
   *
   * @param standardError of the loss; NaN without folds
   * @param foldAucs empty unless the folds choose by AUC
   */
  public record Entry(
      double regParam,
      double elasticNetParam,
      double loss,
      double standardError,
      List<Double> foldLosses,
      List<Double> foldAucs,
      LogisticRegressionModel model,
      FitReport report) {
    /** The mean of what the path chooses by. */
    double score() {
      return foldAucs.isEmpty() ? loss : StatUtils.mean(aucs());
    }

    double scoreError() {
      return foldAucs.isEmpty()
          ? standardError
          : Math.sqrt(StatUtils.variance(aucs()) / foldAucs.size());
    }

    private double[] aucs() {
      return foldAucs.stream().mapToDouble(Double::doubleValue).toArray();
    }
  }

  /**
   * What cross-validation adds.
   *
   * @param column empty if the folds are stratified by class
   */
  public record Folds(String column, Entry best, Entry oneStandardError, List<String> warnings) {}

  public static PathTable of(RegularizationPath.Result path, double l1Share) {
    List<Entry> rows =
        path.points().stream()
            .map(
                point ->
                    new Entry(
                        point.regParam(),
                        l1Share,
                        point.heldOutLoss(),
                        Double.NaN,
                        List.of(),
                        List.of(),
                        point.model(),
                        point.report()))
            .toList();
    return new PathTable(
        rows,
        rows.stream()
            .filter(row -> row.regParam() == path.bestRegParam())
            .findFirst()
            .orElseThrow(),
        null);
  }

  public static PathTable of(
      CrossValidatedPath.Result path, CrossValidatedPath.Point chosen, String foldColumn) {
    List<Entry> rows =
        path.points().stream()
            .map(
                point ->
                    new Entry(
                        point.regParam(),
                        point.elasticNetParam(),
                        point.meanLoss(),
                        point.standardError(),
                        point.foldLosses(),
                        point.foldAucs(),
                        point.model(),
                        FitReport.of(point.model())))
            .toList();
    Function<CrossValidatedPath.Point, Entry> entry =
        point -> rows.get(path.points().indexOf(point));
    return new PathTable(
        rows,
        entry.apply(chosen),
        new Folds(
            foldColumn,
            entry.apply(path.best()),
            entry.apply(path.oneStandardError()),
            path.warnings()));
  }

  boolean choosesByAuc() {
    return !chosen.foldAucs().isEmpty();
  }

  /** The name of what it chooses by. */
  String measure() {
    return choosesByAuc() ? "AUC" : "log loss";
  }

  /** The rows of one L1 share. */
  List<Entry> at(double l1Share) {
    return rows.stream().filter(row -> row.elasticNetParam() == l1Share).toList();
  }

  double[] l1Shares() {
    return rows.stream().mapToDouble(Entry::elasticNetParam).distinct().toArray();
  }
}
