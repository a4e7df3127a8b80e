package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.Serializable;

/** How often something was seen in a column, and where first. */
final class Sighting implements Serializable {
  private static final long serialVersionUID = 1;

  long count;
  String place = "";
  String text = "";

  void add(SourceRow row, String cell) {
    if (count++ == 0) {
      place = row.place();
      text = cell;
    }
  }

  void merge(Sighting later) {
    if (count == 0) {
      place = later.place;
      text = later.text;
    }
    count += later.count;
  }

  UsageException error(String column, String problem) {
    return new UsageException(
        place + ", column " + Text.quote(column) + ": " + Text.quote(text) + " " + problem);
  }
}
