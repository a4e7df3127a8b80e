package io.apbm.job.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;

/** The lines of a piece of a file, decoded and numbered, with any line ends. */
final class Lines implements AutoCloseable {
  static final int LONGEST_LINE = 64 << 20;

  private static final char UNDECODED = 0xfffd;
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Western words have few accents in a row. Other scripts, read as Western, have little else. */
  private static final Pattern NOT_WESTERN = Pattern.compile("[^\\x00-\\x7f]{4}|\\ufffd");

  private final Piece piece;
  private final @Nullable Charset charset;
  private final LineReader reader;
  private final Text bytes = new Text();
  private long position;
  private long number;
  private boolean recoded;

  Lines(Piece piece, Configuration hadoop) {
    this.piece = piece;
    charset = piece.file().lineCharset();
    position = piece.start();
    number = piece.linesBefore();
    try {
      reader = new LineReader(piece.file().open(piece.start(), hadoop));
      if (piece.start() > 0) {
        // The line that crosses or starts at the boundary belongs to the piece before.
        position += reader.readLine(bytes, 0, Integer.MAX_VALUE);
      }
    } catch (IOException failure) {
      throw TextFile.unreadable(piece.file().name(), failure);
    }
  }

  /** Moves to the next line without decoding it, and says whether there was one. */
  boolean advance() {
    if (position > piece.end()) {
      return false;
    }
    try {
      int consumed = reader.readLine(bytes, LONGEST_LINE + 1, LONGEST_LINE + 1);
      position += consumed;
      number += consumed > 0 ? 1 : 0;
      if (bytes.getLength() > LONGEST_LINE) {
        throw new UsageException(piece.file().name() + " has a line over the limit of 64 MB.");
      }
      return consumed > 0;
    } catch (IOException failure) {
      throw TextFile.unreadable(piece.file().name(), failure);
    }
  }

  boolean hasOddQuotes() {
    byte[] line = bytes.getBytes();
    boolean odd = false;
    for (int at = bytes.getLength() - 1; at >= 0; at--) {
      odd ^= line[at] == '"';
    }
    return odd;
  }

  @Nullable String next() {
    if (!advance()) {
      return null;
    }
    String line = decode();
    return !line.isEmpty() && line.charAt(0) == 0xfeff ? line.substring(1) : line;
  }

  private String decode() {
    Charset expected = charset == null ? UTF_8 : charset;
    String line = new String(bytes.getBytes(), 0, bytes.getLength(), expected);
    recoded = false;
    if (line.indexOf(UNDECODED) < 0 || isValid(expected)) {
      return line;
    }
    String western = new String(bytes.getBytes(), 0, bytes.getLength(), WESTERN);
    if (charset != null || NOT_WESTERN.matcher(western).find()) {
      throw new UsageException(
          piece.origin().at(number)
              + ": the text is not "
              + expected
              + ". Name its encoding, such as --encoding windows-1251, GBK or Shift_JIS.");
    }
    recoded = true;
    return western;
  }

  private boolean isValid(Charset expected) {
    try {
      expected.newDecoder().decode(ByteBuffer.wrap(bytes.getBytes(), 0, bytes.getLength()));
      return true;
    } catch (CharacterCodingException invalid) {
      return false;
    }
  }

  /** The number of the line last read, counted from the top of the file. */
  long number() {
    return number;
  }

  boolean recoded() {
    return recoded;
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException failure) {
      throw TextFile.unreadable(piece.file().name(), failure);
    }
  }
}
