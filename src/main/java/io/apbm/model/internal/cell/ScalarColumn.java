package io.apbm.model.internal.cell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.message.Text;
import java.util.Arrays;
import java.util.Locale;

/**
 * Cells of one value each. A cell is a word of the batch's dictionary, or else a bare number whose
 * spelling is not kept. Numbers are words too, until a column has shown many different ones.
 *
 * @param codes {@link #FIRST_WORD} plus a cell's place in the dictionary, or how a bare number was
 *     written; empty if all are {@link #UNMARKED}
 * @param numbers of the bare numbers, with a decimal point; empty if there are none
 * @param letters the words in UTF-8, one after another
 * @param wordValues the number that each word of a typed column stands for, NaN for null
 */
public record ScalarColumn(
    char[] codes, double[] numbers, byte[] letters, int[] wordEnds, double[] wordValues)
    implements BatchColumn {
  /** A bare number that has no decimal mark, or comes from a typed column. */
  public static final int UNMARKED = 0;

  /** One that needs its point to be a decimal point. */
  public static final int POINTED = 1;

  /** One such as 1.234, whose point may also group thousands. */
  public static final int MAYBE_GROUPED = 2;

  public static final int FIRST_WORD = 3;

  /** What a plain number with this code is with a decimal comma, where a point groups thousands. */
  public static double withComma(double plain, int code) {
    return code == UNMARKED ? plain : code == POINTED ? Double.NaN : Math.rint(plain * 1000);
  }

  public int code(int row) {
    return codes.length == 0 ? UNMARKED : codes[row];
  }

  public int wordCount() {
    return wordEnds.length;
  }

  /** Without its padding. */
  public String word(int index) {
    int start = index == 0 ? 0 : wordEnds[index - 1];
    return Cells.text(new String(letters, start, wordEnds[index] - start, UTF_8));
  }

  /** Whether the source gave this word as a number, and not as text. */
  public boolean isTyped(int index) {
    return wordValues.length > 0 && !Double.isNaN(wordValues[index]);
  }

  /** Something about a word, which is {@link Input#MISSING_LEVEL} for a missing value. */
  public interface Lookup {
    int of(String word, boolean typed);
  }

  /** The lookup's answer for each row, if all kept their spellings. It sees each word once. */
  public int[] lookUp(MissingValues missing, Lookup lookup) {
    int[] answers = new int[wordCount()];
    for (int index = 0; index < answers.length; index++) {
      String word = word(index);
      answers[index] =
          missing.covers(this, index, word)
              ? lookup.of(Input.MISSING_LEVEL, false)
              : lookup.of(word, isTyped(index));
    }
    int[] rows = new int[codes.length];
    Arrays.setAll(rows, row -> answers[codes[row] - FIRST_WORD]);
    return rows;
  }

  /** The number in each row, NaN if it is missing or none. The array may be the column's own. */
  public double[] asNumbers(DecimalMark mark, MissingValues missing) {
    if (codes.length == 0 && missing.numbers().length == 0) {
      return numbers;
    }
    double[] words = new double[wordCount()];
    Arrays.setAll(words, index -> numberOf(index, mark, missing));
    double[] rows = new double[Math.max(codes.length, numbers.length)];
    for (int row = 0; row < rows.length; row++) {
      rows[row] =
          code(row) >= FIRST_WORD ? words[code(row) - FIRST_WORD] : numberAt(row, mark, missing);
    }
    return rows;
  }

  /** The same of one row. */
  public double numberAt(int row, DecimalMark mark, MissingValues missing) {
    if (code(row) >= FIRST_WORD) {
      return numberOf(code(row) - FIRST_WORD, mark, missing);
    }
    return missing.covers(numbers[row])
        ? Double.NaN
        : mark == DecimalMark.POINT ? numbers[row] : withComma(numbers[row], code(row));
  }

  private double numberOf(int index, DecimalMark mark, MissingValues missing) {
    String word = word(index);
    return missing.covers(this, index, word)
        ? Double.NaN
        : isTyped(index) ? wordValues[index] : mark.parse(word);
  }

  /** The cell, for a message. */
  public String text(int row) {
    return switch (code(row)) {
      case UNMARKED, POINTED -> Text.number(numbers[row], 15);
      case MAYBE_GROUPED -> String.format(Locale.ROOT, "%.3f", numbers[row]);
      default -> word(code(row) - FIRST_WORD);
    };
  }
}
