package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Cells;
import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.support.Text;
import java.io.Serializable;
import java.util.List;

/** Turns a labelled row into an {@link Example}. */
final class ExampleEncoder implements Serializable {
  private static final long serialVersionUID = 1;

  /** The column of weights, or {@link Roles#NONE}. */
  record Weights(int column, DecimalMark mark) implements Serializable {
    static Weights of(int column, List<String> names, TableProfile profile, NumberRules rules) {
      if (column == Roles.NONE) {
        return new Weights(column, DecimalMark.POINT);
      }
      return new Weights(
          column, rules.check(names.get(column), profile.column(column), DecimalMark.POINT));
    }
  }

  private final RowEncoder features;
  private final int label;
  private final Levels classes;
  private final String classNames;
  private final Weights weights;
  private final MissingValues missing;
  private final Holdout holdout;

  ExampleEncoder(
      RowEncoder features,
      int label,
      List<String> classes,
      Weights weights,
      MissingValues missing,
      Holdout holdout) {
    this.features = features;
    this.label = label;
    this.classes = new Levels(classes);
    this.classNames = Text.list(classes);
    this.weights = weights;
    this.missing = missing;
    this.holdout = holdout;
  }

  boolean accepts(SourceRow row) {
    return !row.skipped() && !missing.covers(row.cells()[label]);
  }

  Example encode(SourceRow row) {
    String value = Cells.text(row.cells()[label]);
    int index = classes.indexOf(value);
    if (index == Levels.UNKNOWN) {
      throw row.error(
          "the label "
              + Text.quote(value)
              + " is none of the model's classes: "
              + classNames
              + ".");
    }
    return new Example(index, weight(row), holdout.takes(row), features.encode(row));
  }

  private double weight(SourceRow row) {
    if (weights.column() == Roles.NONE) {
      return 1;
    }
    Object cell = row.cells()[weights.column()];
    double weight = RowEncoder.number(cell, weights.mark(), missing);
    if (!(weight >= 0)) {
      throw row.error(
          "the weight is "
              + Text.quote(Cells.text(cell))
              + ". Give every row a weight of 0 or more.");
    }
    return weight;
  }
}
