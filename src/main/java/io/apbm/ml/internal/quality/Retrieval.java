package io.apbm.ml.internal.quality;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** How well the predictions of one class match its rows. A share of nothing counts as 0. */
record Retrieval(double precision, double recall, double f1) {
  /** From the weight of the class's rows that were found, of its predictions, and of its rows. */
  static Retrieval of(double found, double predicted, double actual) {
    return found == 0
        ? new Retrieval(0, 0, 0)
        : new Retrieval(found / predicted, found / actual, 2 * found / (predicted + actual));
  }

  /** Of the second of two classes; else the mean over those that occur or are predicted. */
  static Retrieval of(double[][] confusion) {
    List<Retrieval> classes = new ArrayList<>();
    for (int k = confusion.length == 2 ? 1 : 0; k < confusion.length; k++) {
      int column = k;
      double predicted = Arrays.stream(confusion).mapToDouble(row -> row[column]).sum();
      double actual = Arrays.stream(confusion[k]).sum();
      if (predicted + actual > 0) {
        classes.add(of(confusion[k][k], predicted, actual));
      }
    }
    return new Retrieval(
        mean(classes, Retrieval::precision),
        mean(classes, Retrieval::recall),
        mean(classes, Retrieval::f1));
  }

  private static double mean(List<Retrieval> classes, ToDoubleFunction<Retrieval> figure) {
    return classes.stream().mapToDouble(figure).average().orElse(0);
  }
}
