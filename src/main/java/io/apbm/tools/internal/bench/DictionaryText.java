package io.apbm.tools.internal.bench;

import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;

/**
 * Real text: a row for each line of the Collaborative International Dictionary of English, from a
 * file that every executor must have. The columns are hashed words, and pairs of words that are at
 * most two apart. The label tells whether the line's entry is a noun.
 */
final class DictionaryText {
  private static final String FILE = "gcide.dict.dz";
  private static final int COLUMNS = 1 << 20;
  private static final int FARTHEST_PAIR = 2;
  private static final Pattern WORD = Pattern.compile("[a-z0-9]+");

  /** An entry's first line has the headword's syllables between backslashes. */
  private static final Pattern HEADING = Pattern.compile("^\\S.*\\\\");

  private static final Pattern NOUN = Pattern.compile("\\bn\\.");

  private DictionaryText() {}

  static JavaRDD<Row> rows(SparkSession spark, String folder, double share, int parts) {
    if (!Files.isRegularFile(Path.of(folder, FILE))) {
      throw new UsageException(
          folder
              + " lacks "
              + FILE
              + ". Install the Debian package dict-gcide, or give its folder as --data.");
    }
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(List.of(folder), 1)
        .flatMap(place -> rows(Path.of(place, FILE), share))
        .repartition(parts);
  }

  private static Iterator<Row> rows(Path file, double share) throws IOException {
    List<Row> rows = new ArrayList<>();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      List<String> lines = IOUtils.readLines(in, StandardCharsets.ISO_8859_1);
      boolean noun = false;
      for (String line : lines.subList(0, (int) (lines.size() * Math.min(1, share)))) {
        noun = HEADING.matcher(line).find() ? NOUN.matcher(line).find() : noun;
        Vector features = hashed(line);
        if (features.numActives() > 0) {
          rows.add(RowFactory.create(noun ? 1.0 : 0.0, features));
        }
      }
    }
    return rows.iterator();
  }

  private static Vector hashed(String line) {
    List<String> words =
        WORD.matcher(line.toLowerCase(Locale.ROOT)).results().map(MatchResult::group).toList();
    IntStream.Builder columns = IntStream.builder();
    for (int at = 0; at < words.size(); at++) {
      for (int apart = 0; apart <= Math.min(at, FARTHEST_PAIR); apart++) {
        String term = words.get(at - apart) + apart + words.get(at);
        columns.add(new SplittableRandom(term.hashCode()).nextInt(COLUMNS));
      }
    }
    int[] indices = columns.build().sorted().distinct().toArray();
    return Vectors.sparse(
        COLUMNS, indices, Arrays.stream(indices).mapToDouble(index -> 1).toArray());
  }
}
