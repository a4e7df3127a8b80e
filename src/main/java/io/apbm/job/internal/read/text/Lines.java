package io.apbm.job.internal.read.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.table.internal.batch.RowFault;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;

/** The lines of a piece of a file, numbered from 1, with any line ends. */
final class Lines implements AutoCloseable {
  static final int LONGEST_LINE = 64 << 20;

  private static final char UNDECODED = 0xfffd;
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Western words have few accents in a row. Other scripts, read as Western, have little else. */
  private static final Pattern NOT_WESTERN = Pattern.compile("[^\\x00-\\x7f]{4}|\\ufffd");

  /** A line, and the bytes that it takes in the file. */
  private record Waiting(Text line, int consumed, boolean endsInReturn) {}

  /** Hadoop's reader, which also tells whether a line's last byte was CR. */
  private static final class Reader extends LineReader {
    private byte[] held = {};
    private byte lastOfPrevious;
    private long start;
    private int length;
    private long taken;

    Reader(InputStream bytes) {
      super(bytes);
    }

    @Override
    protected int fillBuffer(InputStream in, byte[] buffer, boolean inDelimiter)
        throws IOException {
      lastOfPrevious = length > 0 ? held[length - 1] : lastOfPrevious;
      start += length;
      int read = super.fillBuffer(in, buffer, inDelimiter);
      held = buffer;
      length = Math.max(0, read);
      return read;
    }

    @Override
    public int readLine(Text line, int longest, int mostBytes) throws IOException {
      int consumed = super.readLine(line, longest, mostBytes);
      taken += consumed;
      return consumed;
    }

    /** After a CR it looks ahead for LF, and so may have moved on to the next buffer. */
    boolean endedInReturn() {
      return (taken > start ? held[(int) (taken - start - 1)] : lastOfPrevious) == '\r';
    }
  }

  private final Reader reader;
  private final long end;
  private final @Nullable Charset charset;
  private final int footer;

  /** The lines that were read ahead, to be sure that the present one is not of the footer. */
  private final Deque<Waiting> ahead = new ArrayDeque<>();

  private Text line = new Text();
  private int filledAhead;
  private long position;
  private long number;
  private long footerLines;
  private boolean recoded;
  private boolean endsInReturn;
  private int consumed;

  /** Without a charset, a line is UTF-8 or else windows-1252. */
  Lines(InputStream bytes, long start, long end, @Nullable Charset charset, int footer)
      throws IOException {
    reader = new Reader(bytes);
    this.end = end;
    this.charset = charset;
    this.footer = footer;
    // The line that crosses or starts at the boundary belongs to the piece before.
    position = start == 0 ? 0 : start + reader.readLine(line, 0, Integer.MAX_VALUE);
  }

  /** Moves to the next line, and says whether there was one. */
  boolean advance() {
    while (!isPastItsEnd()) {
      consumed = footer == 0 ? read(line) : takeWaiting();
      endsInReturn = footer == 0 ? reader.endedInReturn() : endsInReturn;
      if (consumed == 0) {
        return false;
      }
      position += consumed;
      number++;
      if (filledAhead >= footer) {
        return true;
      }
      footerLines += isFilled(line) ? 1 : 0;
    }
    return false;
  }

  private int read(Text target) {
    try {
      int consumed = reader.readLine(target, LONGEST_LINE + 1, LONGEST_LINE + 1);
      if (target.getLength() > LONGEST_LINE) {
        throw new IOException("it has a line over the limit of 64 MB.");
      }
      return consumed;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private int takeWaiting() {
    while (filledAhead <= footer) {
      Text next = new Text();
      int consumed = read(next);
      if (consumed == 0) {
        break;
      }
      ahead.add(new Waiting(next, consumed, reader.endedInReturn()));
      filledAhead += isFilled(next) ? 1 : 0;
    }
    Waiting first = ahead.poll();
    if (first == null) {
      return 0;
    }
    line = first.line();
    endsInReturn = first.endsInReturn();
    filledAhead -= isFilled(line) ? 1 : 0;
    return first.consumed();
  }

  /** Whether it has more than spaces and the delimiters of a spreadsheet's empty row. */
  private static boolean isFilled(Text text) {
    for (int at = 0; at < text.getLength(); at++) {
      if (" \t,;".indexOf(text.getBytes()[at]) < 0) {
        return true;
      }
    }
    return false;
  }

  /** Whether any further line belongs to the next piece. */
  boolean isPastItsEnd() {
    return position > end;
  }

  /** The line's bytes are the first {@link #length} of these. */
  byte[] bytes() {
    return line.getBytes();
  }

  int length() {
    return line.getLength();
  }

  /** The present line's end, as the file has it. */
  String ending() {
    return endsInReturn ? "\r" : consumed - length() == 2 ? "\r\n" : "\n";
  }

  String text() {
    String text = decode();
    return !text.isEmpty() && text.charAt(0) == 0xfeff ? text.substring(1) : text;
  }

  private String decode() {
    Charset expected = charset == null ? UTF_8 : charset;
    String text = new String(bytes(), 0, length(), expected);
    if (text.indexOf(UNDECODED) < 0 || isValid(expected)) {
      return text;
    }
    String western = new String(bytes(), 0, length(), WESTERN);
    if (charset != null || NOT_WESTERN.matcher(western).find()) {
      throw new RowFault(
          "the text is not "
              + expected
              + ". Name its encoding, such as --encoding windows-1251, GBK or Shift_JIS.");
    }
    recoded = true;
    return western;
  }

  private boolean isValid(Charset expected) {
    try {
      expected.newDecoder().decode(ByteBuffer.wrap(bytes(), 0, length()));
      return true;
    } catch (CharacterCodingException invalid) {
      return false;
    }
  }

  long number() {
    return number;
  }

  /** After the present line. */
  long position() {
    return position;
  }

  long footerLines() {
    return footerLines;
  }

  /** Whether some line was read as windows-1252 since this was last asked. */
  boolean takeRecoded() {
    boolean was = recoded;
    recoded = false;
    return was;
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
