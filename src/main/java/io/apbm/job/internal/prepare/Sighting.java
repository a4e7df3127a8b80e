package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** How often something was seen in a column, and where first. */
final class Sighting implements Serializable {
  private static final long serialVersionUID = 1;

  long count;
  String text = "";
  private SourceRow.@Nullable Origin origin;
  private long line;

  void add(SourceRow row, String cell) {
    if (count++ == 0) {
      origin = row.origin();
      line = row.line();
      text = cell;
    }
  }

  void merge(Sighting later) {
    if (count == 0) {
      origin = later.origin;
      line = later.line;
      text = later.text;
    }
    count += later.count;
  }

  String place() {
    return origin == null ? "" : origin.at(line);
  }

  UsageException error(String column, String problem) {
    return new UsageException(
        place() + ", column " + Text.quote(column) + ": " + Text.quote(text) + " " + problem);
  }
}
