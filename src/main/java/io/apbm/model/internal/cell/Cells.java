package io.apbm.model.internal.cell;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;

/** How the text of a cell or a column name is cleaned and compared. */
public final class Cells {
  /** Missing in any column, in lower case. */
  public static final List<String> MISSING =
      List.of("", "na", "n/a", "#n/a", "<na>", "nan", "null", "?", "\\n", "(missing)");

  /** Missing among numbers, but perhaps a real value among words. */
  public static final List<String> MISSING_NUMBER =
      List.of(
          "none nil missing n.a. -nan . - -- – — #div/0! #value! #ref! #num! #name? #null!"
              .split(" "));

  /** Matches what {@link #text} trims. */
  public static final String PADDING = "[\\x00-\\x20\\p{Z}\\ufeff\\u200b]";

  private static final int LONGEST_SPELLING = 9;

  private Cells() {}

  /** The cell without spaces around it, with LF for line ends, and with accents composed. */
  public static String text(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isPadding(text.charAt(start))) {
      start++;
    }
    while (end > start && isPadding(text.charAt(end - 1))) {
      end--;
    }
    String trimmed = text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
    return isAscii(trimmed) ? trimmed : Normalizer.normalize(trimmed, Normalizer.Form.NFC);
  }

  private static boolean isAscii(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) > 0x7f) {
        return false;
      }
    }
    return true;
  }

  private static boolean isPadding(char letter) {
    return letter <= ' '
        || (letter > 0x7f
            && (Character.isSpaceChar(letter) || letter == 0xfeff || letter == 0x200b));
  }

  /** The form in which spellings that differ only in letter case or width are equal. */
  public static String fold(String text) {
    return (isAscii(text) ? text : Normalizer.normalize(text, Normalizer.Form.NFKC))
        .toLowerCase(Locale.ROOT);
  }

  public static boolean isMissing(String text) {

    return text.isEmpty()
        || (text.length() <= LONGEST_SPELLING
            && !Character.isDigit(text.charAt(text.length() - 1))
            && MISSING.contains(text.toLowerCase(Locale.ROOT)));
  }

  public static boolean isMissingNumber(String text) {
    return isMissing(text) || MISSING_NUMBER.contains(text.toLowerCase(Locale.ROOT));
  }
}
