package io.apbm.table;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.RowScorer;
import io.apbm.model.internal.effect.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.collections4.IterableUtils;
import org.apache.commons.lang3.Validate;
import org.apache.commons.text.CaseUtils;

/**
 * Scores a model's file in a class loader that has our classes, Jackson and Apache Commons, and no
 * Spark or Scala.
 */
public final class WithoutSpark
    implements BiFunction<String, List<Map<String, Object>>, double[][]> {
  private static URLClassLoader loader;

  @SuppressWarnings("unchecked")
  static double[][] score(String file, List<Map<String, Object>> rows)
      throws ReflectiveOperationException {
    if (loader == null) {
      Stream<Class<?>> needed =
          Stream.of(
              WithoutSpark.class,
              RowScorer.class,
              ObjectMapper.class,
              StreamReadFeature.class,
              JsonValue.class,
              MurmurHash3.class,
              IterableUtils.class,
              CaseUtils.class,
              Validate.class);
      loader =
          new URLClassLoader(
              needed
                  .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                  .toArray(URL[]::new),
              ClassLoader.getPlatformClassLoader());
    }
    return ((BiFunction<String, List<Map<String, Object>>, double[][]>)
            loader.loadClass(WithoutSpark.class.getName()).getConstructor().newInstance())
        .apply(file, rows);
  }

  @Override
  public double[][] apply(String file, List<Map<String, Object>> rows) {
    try {
      RowScorer scorer =
          new RowScorer(new ModelFile(Kind.installed()).read(new ObjectMapper().readTree(file)));
      return rows.stream().map(row -> scorer.score(row).probabilities()).toArray(double[][]::new);
    } catch (IOException damaged) {
      throw new UncheckedIOException(damaged);
    }
  }
}
