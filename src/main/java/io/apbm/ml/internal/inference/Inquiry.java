package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.input.Example;
import io.apbm.rdd.internal.data.Shear;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a fit beyond each term's standard error.
 *
 * @param groups by name, the first feature and the end of each run that is tested as a whole
 * @param rows the training rows, for sandwich errors; null for those of the model
 * @param clustered whether the rows of one group may depend on each other
 */
public record Inquiry(
    Map<String, int[]> groups, @Nullable JavaRDD<Example> rows, boolean clustered) {
  public static final Inquiry PLAIN = new Inquiry(Map.of(), null, false);

  /** With the rows in another basis. */
  Inquiry on(Shear shear) {
    return rows == null
        ? this
        : new Inquiry(
            groups,
            rows.map(
                row -> {
                  Shear.Entries entries = shear.apply(new Shear.Entries(row.terms(), row.values()));
                  return new Example(
                      entries.columns(),
                      entries.values(),
                      row.outcome(),
                      row.weight(),
                      row.group());
                }),
            clustered);
  }
}
