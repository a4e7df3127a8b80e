package io.apbm.job.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Location;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/**
 * A text file, with how to get at its characters.
 *
 * @param encoding from the byte-order mark or the user; null for UTF-8 or else windows-1252
 */
record TextFile(String uri, String name, long length, Packing packing, @Nullable String encoding)
    implements Serializable {

  enum Packing {
    NONE,
    GZIP,
    BY_EXTENSION
  }

  static final int HEAD_LINES = 1000;
  private static final int HEAD_CHARS = 1 << 20;
  private static final int PROBE_BYTES = 512;
  private static final int BUFFER_BYTES = 1 << 16;

  static TextFile inspect(InputFiles.Entry file, Configuration hadoop, @Nullable Charset chosen) {
    Location place = file.location();
    try {
      Packing packing = Packing.NONE;
      try (InputStream raw = place.open()) {
        if (Arrays.equals(raw.readNBytes(2), new byte[] {0x1f, (byte) 0x8b})) {
          packing = Packing.GZIP;
        } else if (!place.name().endsWith(".gz") && codec(place, hadoop) != null) {
          packing = Packing.BY_EXTENSION;
        }
      }
      try (InputStream in = unpacked(place, packing, 0, hadoop)) {
        String start = new String(in.readNBytes(PROBE_BYTES), ISO_8859_1);
        String encoding = encodingOf(start, chosen);
        TextFile text =
            new TextFile(place.uri(), place.toString(), file.length(), packing, encoding);
        if (!text.isWide()) {
          refuseBinary(start, place);
        }
        return text;
      }
    } catch (IOException unreadable) {
      throw unreadable(place.toString(), unreadable);
    }
  }

  static UsageException unreadable(String name, IOException cause) {
    return new UsageException("Cannot read " + name + ": " + Failures.firstLine(cause), cause);
  }

  private static @Nullable String encodingOf(String start, @Nullable Charset chosen) {
    if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return "UTF-32";
    }
    if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return "UTF-16";
    }
    if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return null;
    }
    if (chosen != null) {
      return chosen.name();
    }
    int[] zeros = new int[2];
    for (int at = 0; at < start.length(); at++) {
      zeros[at % 2] += start.charAt(at) == 0 ? 1 : 0;
    }
    // UTF-16 with no mark: every other byte of ASCII text is zero.
    if (Math.max(zeros[0], zeros[1]) > start.length() / 4 && Math.min(zeros[0], zeros[1]) == 0) {
      return (zeros[0] == 0 ? UTF_16LE : UTF_16BE).name();
    }
    return null;
  }

  private static void refuseBinary(String start, Location place) {
    if (start.startsWith("PK\3\4") || start.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw new UsageException(
          place + " is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.");
    }
    long controls = start.chars().filter(code -> code < '\t' || (code > '\r' && code < 26)).count();
    if (start.startsWith("PAR1\u0015") || controls > 2 + start.length() / 16) {
      throw new UsageException(
          place + " is not text. The input must be all CSV, all LIBSVM or all Parquet.");
    }
  }

  private static @Nullable CompressionCodec codec(Location place, Configuration hadoop) {
    return new CompressionCodecFactory(hadoop).getCodec(place.path());
  }

  private static InputStream unpacked(
      Location place, Packing packing, long offset, Configuration hadoop) throws IOException {
    FSDataInputStream raw = place.fileSystem().open(place.path());
    try {
      raw.seek(offset);
      CompressionCodec codec = packing == Packing.BY_EXTENSION ? codec(place, hadoop) : null;
      if (codec != null) {
        return codec.createInputStream(raw);
      }
      return packing == Packing.GZIP ? new GZIPInputStream(raw, BUFFER_BYTES) : raw;
    } catch (IOException | RuntimeException failure) {
      raw.close();
      throw new IOException(Failures.firstLine(failure), failure);
    }
  }

  /** Whether line ends are other bytes than in ASCII. */
  private boolean isWide() {
    return encoding != null
        && !new String(new byte[] {'\r', '\n'}, Charset.forName(encoding)).equals("\r\n");
  }

  boolean canSplit() {
    return packing == Packing.NONE && !isWide();
  }

  /** The bytes from this offset on, in {@link #lineCharset}. */
  InputStream open(long offset, Configuration hadoop) throws IOException {
    InputStream bytes = unpacked(Location.of(uri, hadoop), packing, offset, hadoop);
    if (!isWide()) {
      return bytes;
    }
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(bytes, Charset.forName(encoding).newDecoder()))
        .setCharset(UTF_8)
        .get();
  }

  @Nullable Charset lineCharset() {
    if (encoding == null) {
      return null;
    }
    return isWide() ? UTF_8 : Charset.forName(encoding);
  }

  /** The first lines, from which the layout is told. */
  List<String> head(Configuration hadoop) {
    List<String> head = new ArrayList<>();
    try (Lines lines = new Lines(Piece.whole(this), hadoop)) {
      long chars = 0;
      String line;
      while (head.size() < HEAD_LINES
          && (chars < HEAD_CHARS || head.size() < 10)
          && (line = lines.next()) != null) {
        head.add(line);
        chars += line.length();
      }
    }
    return head;
  }
}
