package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.input.Example;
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
}
