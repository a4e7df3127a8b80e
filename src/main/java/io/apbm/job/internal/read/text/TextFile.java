package io.apbm.job.internal.read.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import io.apbm.job.internal.terminal.Failures;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.RowFault;
import io.apbm.table.internal.store.Location;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/**
 * A text file, whose packing and encoding are told as it is opened.
 *
 * @param index among the files of the input
 */
record TextFile(String uri, String name, long length, int index, TextOptions options)
    implements Serializable {
  private static final int HEAD_CHARS = 1 << 20;
  private static final int PROBE_BYTES = 512;
  private static final int BUFFER_BYTES = 1 << 16;
  private static final String GZIP_START = "\u001f\u008b";

  /** Of a frame with data, or of one that is to be skipped, as pzstd writes first. */
  private static final Pattern ZSTD_START =
      Pattern.compile("\\x28\\xb5\\x2f\\xfd|[\\x50-\\x5f]\\x2a\\x4d\\x18");

  /**
   * The first lines, from which the layout is told.
   *
   * @param ends the position after each line, among the bytes that {@link Lines} reads
   */
  record Head(List<String> lines, List<Long> ends) {}

  /**
   * The lines that start after {@code start} (or at 0) and no later than {@code end}. A file that
   * can be read only from its top has them all in its first piece.
   */
  Lines lines(long start, long end, Configuration hadoop) throws IOException {
    Location place = Location.of(uri, hadoop);
    FSDataInputStream raw = place.fileSystem().open(place.path());
    try {
      BufferedInputStream stored = new BufferedInputStream(raw, BUFFER_BYTES);
      InputStream unpacked = unpacked(stored, place, hadoop);
      BufferedInputStream bytes =
          unpacked == null ? stored : new BufferedInputStream(unpacked, BUFFER_BYTES);
      String probe = peek(bytes);
      Charset charset = charsetOf(probe);
      // Whether line ends are other bytes than in ASCII.
      boolean wide =
          charset != null && !new String(new byte[] {'\r', '\n'}, charset).equals("\r\n");
      if (!wide) {
        refuseBinary(probe);
      }
      if (!wide && unpacked == null) {
        if (start > 0) {
          raw.seek(start);
        }
        return new Lines(start > 0 ? raw : stored, start, end, charset, options.skipFooter());
      }
      if (start > 0) {
        bytes.close();
        return new Lines(InputStream.nullInputStream(), 0, end, charset, 0);
      }
      InputStream text = wide && charset != null ? asUtf8(bytes, charset) : bytes;
      return new Lines(text, 0, Long.MAX_VALUE, wide ? UTF_8 : charset, options.skipFooter());
    } catch (IOException | RuntimeException failure) {
      raw.close();
      throw failure;
    }
  }

  private static String peek(BufferedInputStream in) throws IOException {
    in.mark(PROBE_BYTES);
    byte[] start = in.readNBytes(PROBE_BYTES);
    in.reset();
    return new String(start, ISO_8859_1);
  }

  /** Null for a file that is not compressed, whatever its name says of gzip. */
  private static @Nullable InputStream unpacked(
      BufferedInputStream stored, Location place, Configuration hadoop) throws IOException {
    String start = peek(stored);
    if (start.startsWith(GZIP_START)) {
      return new GzipMembers(stored);
    }
    if (start.startsWith(ZippedTable.START)) {
      return new ZippedTable(stored, place.toString());
    }
    // Hadoop's codec for it needs a native library that Spark does not bring.
    if (ZSTD_START.matcher(start).lookingAt()) {
      return new ZstdInputStream(stored);
    }
    CompressionCodec codec =
        place.name().endsWith(".gz")
            ? null
            : new CompressionCodecFactory(hadoop).getCodec(place.path());
    try {
      return codec == null ? null : codec.createInputStream(stored);
    } catch (RuntimeException unavailable) {
      throw new IOException(Text.firstLine(unavailable), unavailable);
    }
  }

  private static InputStream asUtf8(InputStream bytes, Charset charset) throws IOException {
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(bytes, charset.newDecoder()))
        .setCharset(UTF_8)
        .get();
  }

  /** From the byte-order mark or the user; null for UTF-8 or else windows-1252. */
  private @Nullable Charset charsetOf(String start) {
    if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16;
    }
    if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return null;
    }
    if (options.encoding() != null) {
      return Charset.forName(options.encoding());
    }
    int[] zeros = new int[2];
    for (int at = 0; at < start.length(); at++) {
      zeros[at % 2] += start.charAt(at) == 0 ? 1 : 0;
    }
    // UTF-16 with no mark: every other byte of ASCII text is zero.
    if (Math.max(zeros[0], zeros[1]) > start.length() / 4 && Math.min(zeros[0], zeros[1]) == 0) {
      return zeros[0] == 0 ? UTF_16LE : UTF_16BE;
    }
    return null;
  }

  private void refuseBinary(String start) {
    if (start.startsWith(ZippedTable.START)) {
      throw new UsageException(name + " holds a zip archive. Unpack it.");
    }
    if (start.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw ZippedTable.workbook(name);
    }
    // Hive parts fields by 1, and the elements of a list or a map by 2 and 3.
    int lowestControl = start.indexOf(0) < 0 && start.indexOf(1) >= 0 ? 4 : 0;
    long controls =
        start
            .chars()
            .filter(code -> code >= lowestControl)
            .filter(code -> code < '\t' || (code > '\r' && code < 26))
            .count();
    if (start.startsWith("PAR1\u0015") || controls > 2 + start.length() / 16) {
      throw new UsageException(
          name
              + " is not text. The files of an input must be of one format; name any other than Parquet or ORC in --format.");
    }
  }

  boolean isZip(Configuration hadoop) {
    try (BufferedInputStream stored = new BufferedInputStream(Location.of(uri, hadoop).open())) {
      return peek(stored).startsWith(ZippedTable.START);
    } catch (IOException failure) {
      throw Failures.unreadable(name, failure);
    }
  }

  Head head(Configuration hadoop) {
    Head head = new Head(new ArrayList<>(), new ArrayList<>());
    try (Lines lines = lines(0, Long.MAX_VALUE, hadoop)) {
      while (lines.number() < TextOptions.HEAD_LINES
          && (lines.position() < HEAD_CHARS || lines.number() < 10)
          && lines.advance()) {
        head.lines().add(lines.text());
        head.ends().add(lines.position());
      }
      return head;
    } catch (RowFault fault) {
      throw new UsageException(
          name + ", line " + (head.lines().size() + 1) + ": " + fault.getMessage(), fault);
    } catch (IOException | UncheckedIOException failure) {
      throw Failures.unreadable(name, failure);
    }
  }
}
