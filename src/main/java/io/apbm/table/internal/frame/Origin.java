package io.apbm.table.internal.frame;

import io.apbm.table.internal.batch.Piece;
import java.io.Serializable;
import java.net.URI;
import java.util.Arrays;

/**
 * How the pieces of a DataFrame are named and ordered.
 *
 * @param name of the whole source
 * @param unit what is numbered, such as "row"
 * @param depth the folders of a file's path that say only where the input is stored, or {@link
 *     #NO_FILES}
 */
public record Origin(String name, String unit, int depth) implements Serializable {
  /** For rows that may have been joined, cached or shuffled since any file was read. */
  static final int NO_FILES = -1;

  boolean followsFiles() {
    return depth != NO_FILES;
  }

  Piece piece(String file, long start, int partition) {
    if (file.isEmpty() || !followsFiles()) {
      return new Piece(name, unit, 0, partition, false);
    }
    String[] steps = uriOf(file).getPath().split("/", -1);
    int first = depth == 0 ? steps.length - 1 : Math.min(depth + 1, steps.length);
    String within = String.join("/", Arrays.copyOfRange(steps, first, steps.length));
    return new Piece(file, unit, within.hashCode(), start, true);
  }

  /** Spark's own sources escape a file's name, and Hive's do not. */
  public static URI uriOf(String file) {
    try {
      return URI.create(file);
    } catch (IllegalArgumentException unescaped) {
      return new org.apache.hadoop.fs.Path(file).toUri();
    }
  }
}
