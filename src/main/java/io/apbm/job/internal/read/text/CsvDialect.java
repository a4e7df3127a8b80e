package io.apbm.job.internal.read.text;

import io.apbm.table.internal.batch.RowFault;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text into fields. Unlike Spark's parser it refuses broken quoting, which would
 * join rows in silence, and takes its lines from the caller, who knows their numbers.
 *
 * @param delimiter a space stands for any run of spaces and tabs
 * @param backslashEscapes whether a quote inside quotes is written \" as by Spark, besides ""
 */
record CsvDialect(char delimiter, boolean backslashEscapes) implements Serializable {

  /**
   * The fields of the record that starts with this line, or null if a quote is never closed. Each
   * further line starts with the end of the one before.
   */
  @Nullable List<String> split(String firstLine, Supplier<@Nullable String> nextLine) {
    List<String> fields = new ArrayList<>();
    String line = firstLine;
    int at = 0;
    while (true) {
      int start = skipSpaces(line, at);
      if (delimiter == ' ' && start == line.length() && !fields.isEmpty()) {
        return fields;
      }
      if (start == line.length() || line.charAt(start) != '"') {
        int end = endOfField(line, start);
        fields.add(line.substring(start, end));
        at = end;
      } else {
        StringBuilder field = new StringBuilder();
        boolean spansLines = false;
        at = readQuoted(line, start + 1, field);
        while (at < 0) {
          line = nextLine.get();
          if (line == null) {
            return null;
          }
          if (field.length() + line.length() > Lines.LONGEST_LINE) {
            throw new RowFault(
                "a quoted field is over the limit of 64 MB, or its quote is not closed.");
          }
          spansLines = true;
          at = readQuoted(line, 0, field);
        }
        int end = endOfField(line, at);
        if (skipSpaces(line, at) >= end) {
          fields.add(field.toString());
        } else if (spansLines) {
          return null;
        } else {
          // As in "Big" Joe: the quotes were part of the text.
          fields.add(line.substring(start, end));
        }
        at = end;
      }
      if (at == line.length()) {
        return fields;
      }
      at++;
    }
  }

  /** Appends up to the closing quote, and returns the position after it, or -1 if there is none. */
  private int readQuoted(String line, int from, StringBuilder field) {
    int at = from;
    while (at < line.length()) {
      char letter = line.charAt(at++);
      char following = at < line.length() ? line.charAt(at) : '\n';
      boolean escape =
          (letter == '"' && following == '"')
              || (backslashEscapes && letter == '\\' && (following == '"' || following == '\\'));
      if (escape) {
        field.append(following);
        at++;
      } else if (letter == '"') {
        return at;
      } else {
        field.append(letter);
      }
    }
    return -1;
  }

  private int skipSpaces(String line, int from) {
    int at = from;
    while (at < line.length()
        && (line.charAt(at) == ' ' || (line.charAt(at) == '\t' && delimiter != '\t'))) {
      at++;
    }
    return at;
  }

  private int endOfField(String line, int from) {
    int at = from;
    while (at < line.length()
        && line.charAt(at) != delimiter
        && !(delimiter == ' ' && line.charAt(at) == '\t')) {
      at++;
    }
    return at;
  }

  String delimiterName() {
    return switch (delimiter) {
      case ',' -> "commas";
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case ' ' -> "spaces";
      case '\1' -> "Hive's \\001";
      default -> "'" + delimiter + "'";
    };
  }
}
