package io.apbm.job.internal.read;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Reads text files in parallel, while every row keeps its true line number. */
final class TextSplitter {
  /** Below this a second task costs more than it saves. */
  private static final long SMALLEST_PIECE = 1 << 20;

  /** Takes the next row from the lines, or gives null at their end. */
  interface RowParser extends Serializable {
    @Nullable SourceRow next(Piece piece, Lines lines);
  }

  private final JavaSparkContext context;
  private final SerializableConfiguration hadoop;
  private final List<TextFile> files;
  private final long pieceBytes;

  TextSplitter(SparkSession spark, Configuration hadoop, List<TextFile> files) {
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.hadoop = new SerializableConfiguration(hadoop);
    this.files = files;
    long share =
        files.stream().mapToLong(TextFile::length).sum() / context.defaultParallelism() + 1;
    long largest = spark.sessionState().conf().filesMaxPartitionBytes();
    this.pieceBytes = Math.min(largest, Math.max(SMALLEST_PIECE, share));
  }

  /** The rows. With {@code quoted}, a file that may break lines inside quotes is not split. */
  JavaRDD<SourceRow> rows(boolean quoted, RowParser parser) {
    List<List<Piece>> tasks = new ArrayList<>();
    long room = 0;
    for (Piece piece : numbered(cut(), quoted)) {
      if (piece.bytes() > room) {
        tasks.add(new ArrayList<>());
        room = pieceBytes;
      }
      tasks.get(tasks.size() - 1).add(piece);
      room -= piece.bytes();
    }
    SerializableConfiguration settings = hadoop;
    return indices(tasks.size())
        .flatMap(task -> tasks.get(task).iterator())
        .flatMap(piece -> parse(piece, settings.value(), parser));
  }

  private static Iterator<SourceRow> parse(Piece piece, Configuration hadoop, RowParser parser) {
    Lines lines = new Lines(piece, hadoop);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> lines.close());
    return Stream.generate(
            () -> {
              SourceRow row = parser.next(piece, lines);
              if (row == null) {
                lines.close();
              }
              return row;
            })
        .takeWhile(Objects::nonNull)
        .iterator();
  }

  private List<Piece> cut() {
    List<Piece> pieces = new ArrayList<>();
    for (int index = 0; index < files.size(); index++) {
      TextFile file = files.get(index);
      if (!file.canSplit() || file.length() <= pieceBytes) {
        pieces.add(Piece.whole(file, index));
        continue;
      }
      for (long start = 0; start < file.length(); start += pieceBytes) {
        pieces.add(new Piece(file, index, start, start + pieceBytes, 0));
      }
    }
    return pieces;
  }

  /** Counts the lines before each piece, in one quick read of the files that were cut. */
  private List<Piece> numbered(List<Piece> pieces, boolean quoted) {
    if (pieces.size() == files.size()) {
      return pieces;
    }
    SerializableConfiguration settings = hadoop;
    List<Long> counts =
        indices(pieces.size())
            .map(index -> countLines(pieces.get(index), quoted, settings.value()))
            .collect();
    boolean[] keepWhole = new boolean[files.size()];
    for (int index = 0; index < pieces.size(); index++) {
      keepWhole[pieces.get(index).fileIndex()] |= counts.get(index) < 0;
    }
    List<Piece> numbered = new ArrayList<>();
    long before = 0;
    for (int index = 0; index < pieces.size(); index++) {
      Piece piece = pieces.get(index);
      before = piece.start() == 0 ? 0 : before + counts.get(index - 1);
      if (!keepWhole[piece.fileIndex()]) {
        numbered.add(
            new Piece(piece.file(), piece.fileIndex(), piece.start(), piece.end(), before));
      } else if (piece.start() == 0) {
        numbered.add(Piece.whole(piece.file(), piece.fileIndex()));
      }
    }
    return numbered;
  }

  /** The number of lines, or -1 if the file is to be read whole. */
  private static long countLines(Piece piece, boolean quoted, Configuration hadoop) {
    if (piece.end() == Long.MAX_VALUE) {
      return -1;
    }
    try (Lines lines = new Lines(piece, hadoop)) {
      while (lines.advance()) {
        if (quoted && lines.hasOddQuotes()) {
          return -1;
        }
      }
      return lines.number();
    }
  }

  private JavaRDD<Integer> indices(int count) {
    return context.parallelize(IntStream.range(0, count).boxed().toList(), count);
  }
}
