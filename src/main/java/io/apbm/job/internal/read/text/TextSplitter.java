package io.apbm.job.internal.read.text;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.rdd.internal.cache.GroupCoalescer;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/** Shares the text files out among tasks, as Spark's own file sources do. */
final class TextSplitter {
  /** Below this a second task costs more than it saves. */
  private static final long SMALLEST_PIECE = 1 << 20;

  private static final String LARGEST_PIECE = "spark.sql.files.maxPartitionBytes";

  /** The lines of a file that start after {@code start} (or at 0) and no later than {@code end}. */
  private record Span(TextFile file, long start, long end) implements Serializable {
    long bytes() {
      return Math.min(end, file.length()) - start;
    }
  }

  private final JavaSparkContext context;
  private final List<TextFile> files;
  private final long pieceBytes;
  private final Configuration hadoop;

  TextSplitter(Session spark, List<TextFile> files) {
    context = JavaSparkContext.fromSparkContext(spark.context());
    this.files = files;
    hadoop = spark.hadoop();
    long share =
        files.stream().mapToLong(TextFile::length).sum() / context.defaultParallelism() + 1;
    long largest = spark.sqlBytes(LARGEST_PIECE, "128m");
    pieceBytes = Math.min(largest, Math.max(SMALLEST_PIECE, share));
  }

  JavaRDD<Batch> batches(List<DataType> types, ColumnRequest request, LineParser.Factory parsers) {
    List<List<Span>> tasks = new ArrayList<>();
    long room = 0;
    for (Span span : cut(request.unsplit())) {
      if (span.bytes() > room) {
        tasks.add(new ArrayList<>());
        room = pieceBytes;
      }
      tasks.get(tasks.size() - 1).add(span);
      room -= span.bytes();
    }

    // Every pass of a fit ships its rows' lineage, which should not hold all of Hadoop's settings.
    Broadcast<byte[]> shipped = broadcast(new SerializableConfiguration(hadoop));
    // As bytes, so that a task gets only its own spans, and Kryo needs no class registered.
    List<byte[]> shares =
        tasks.stream().map(spans -> Serialized.bytes(new ArrayList<>(spans))).toList();
    return nearTheirBlocks(context.parallelize(shares, shares.size()), tasks)
        .flatMap(
            share -> {
              Configuration own =
                  Serialized.<SerializableConfiguration>read(shipped.value()).value();
              Iterator<Span> spans = Serialized.<List<Span>>read(share).iterator();
              return IteratorUtils.<Span, Iterator<Batch>>transformedIterator(
                  spans, span -> read(span, own, parsers, new BatchBuilder(types, request)));
            })
        .flatMap(batches -> batches);
  }

  Broadcast<byte[]> broadcast(Serializable value) {
    return context.broadcast(Serialized.bytes(value));
  }

  /**
   * Of the hosts that hold about the most of a task's bytes, it prefers the one with the fewest
   * tasks.
   */
  private JavaRDD<byte[]> nearTheirBlocks(JavaRDD<byte[]> shares, List<List<Span>> tasks) {
    Map<String, Integer> load = new HashMap<>();
    List<GroupCoalescer.Group> placed = new ArrayList<>();
    for (Map<String, Long> held : tasks.parallelStream().map(this::bytesByHost).toList()) {
      long most = held.values().stream().mapToLong(Long::longValue).max().orElse(0);
      Optional<String> host =
          held.keySet().stream()
              .filter(name -> held.getOrDefault(name, 0L) >= 0.9 * most)
              .min(Comparator.comparingInt(name -> load.getOrDefault(name, 0)));
      host.ifPresent(name -> load.merge(name, 1, Integer::sum));
      placed.add(new GroupCoalescer.Group(host.orElse(null), new int[] {placed.size()}));
    }
    return load.isEmpty() ? shares : GroupCoalescer.join(shares, placed);
  }

  private Map<String, Long> bytesByHost(List<Span> spans) {
    Map<String, Long> held = new TreeMap<>();
    for (Span span : spans) {
      Location place = Location.of(span.file().uri(), hadoop);
      FileStatus status =
          new FileStatus(span.file().length(), false, 0, span.file().length(), 0, place.path());
      try {
        for (BlockLocation block :
            place.fileSystem().getFileBlockLocations(status, span.start(), span.bytes())) {
          long shared =
              Math.min(block.getOffset() + block.getLength(), span.start() + span.bytes())
                  - Math.max(block.getOffset(), span.start());
          // A store without hosts says "localhost".
          Arrays.stream(block.getHosts())
              .filter(host -> !host.equals("localhost"))
              .forEach(host -> held.merge(host, shared, Long::sum));
        }
      } catch (IOException failure) {
        throw Failures.unreadable(span.file().name(), failure);
      }
    }
    return held;
  }

  private List<Span> cut(Set<String> unsplit) {
    CompressionCodecFactory codecs = new CompressionCodecFactory(hadoop);
    List<Span> spans = new ArrayList<>();
    for (TextFile file : files) {
      long start = 0;
      boolean splits =
          !unsplit.contains(file.name())
              && codecs.getCodec(new org.apache.hadoop.fs.Path(file.uri())) == null;
      for (; splits && start + pieceBytes < file.length(); start += pieceBytes) {
        spans.add(new Span(file, start, start + pieceBytes));
      }
      spans.add(new Span(file, start, Long.MAX_VALUE));
    }
    return spans;
  }

  private static Iterator<Batch> read(
      Span span, Configuration hadoop, LineParser.Factory parsers, BatchBuilder builder) {
    TextFile file = span.file();
    LineParser parser = parsers.of(file, hadoop);
    try {
      Lines lines = file.lines(span.start(), span.end(), hadoop);
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> lines.close());
      return new TextBatches(
          new Piece(file.name(), "line", file.index(), span.start(), true), lines, parser, builder);
    } catch (IOException failure) {
      throw Failures.unreadable(file.name(), failure);
    }
  }
}
