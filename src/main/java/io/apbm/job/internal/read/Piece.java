package io.apbm.job.internal.read;

import java.io.Serializable;

/** The lines of a file that start after {@code start} (or at 0) and no later than {@code end}. */
record Piece(TextFile file, int fileIndex, long start, long end, long linesBefore)
    implements Serializable {

  static Piece whole(TextFile file) {
    return whole(file, 0);
  }

  static Piece whole(TextFile file, int fileIndex) {
    return new Piece(file, fileIndex, 0, Long.MAX_VALUE, 0);
  }

  long bytes() {
    return Math.min(end, file.length()) - start;
  }

  SourceRow.Origin origin() {
    return new SourceRow.Origin(file.name(), "line", fileIndex);
  }
}
