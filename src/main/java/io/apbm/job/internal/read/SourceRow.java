package io.apbm.job.internal.read;

import io.apbm.job.internal.support.UsageException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A row as the file has it.
 *
 * @param line the line on which it starts, or in Parquet its position, counted from 1
 * @param cells text, an {@link IndexedValues}, or Parquet's own values; none in a skipped row
 * @param recoded whether it was not UTF-8, and was read as windows-1252
 */
public record SourceRow(Origin origin, long line, @Nullable Object[] cells, boolean recoded) {

  /**
   * The file of a row.
   *
   * @param unit "line" or "row"
   * @param salt tells the files of one input apart
   */
  public record Origin(String file, String unit, int salt) implements Serializable {
    public String at(long line) {
      return file + ", " + unit + " " + line;
    }
  }

  /** A blank line, a comment or a repeated header: counted, but not data. */
  public boolean skipped() {
    return cells.length == 0;
  }

  /** A number for this row that is the same however the input is split. */
  public long key() {
    return ((long) origin.salt() << Integer.SIZE) + line;
  }

  public String place() {
    return origin.at(line);
  }

  public UsageException error(String problem) {
    return new UsageException(place() + ": " + problem);
  }
}
