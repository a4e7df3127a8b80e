package io.apbm.model.internal.cell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.Supplier;

/** Builds a {@link ScalarColumn}. Every row of a batch gets one call. */
public final class ScalarBuilder implements BatchColumn.Builder {
  /** A column with more different numbers than this, and fewer other words, holds measurements. */
  public static final int MOST_SPELT_NUMBERS = 64;

  private final boolean keepsSpellings;
  private final Dictionary dictionary = new Dictionary();
  private final char[] codes;
  private double[] numbers = {};
  private double[] wordValues = {};
  private boolean takesBareNumbers;
  private boolean hasBareNumbers;
  private int numberWords;

  public ScalarBuilder(int mostRows, boolean keepsSpellings) {
    codes = new char[mostRows];
    this.keepsSpellings = keepsSpellings;
  }

  public void addText(int row, String cell) {
    byte[] bytes = cell.getBytes(UTF_8);
    addText(row, bytes, 0, bytes.length);
  }

  public void addText(int row, byte[] bytes, int from, int to) {
    double number = takesBareNumbers ? PlainNumbers.parse(bytes, from, to) : Double.NaN;
    if (!Double.isNaN(number) && !PlainNumbers.isZeroPadded(bytes, from, to)) {
      addBare(row, number, PlainNumbers.markOf(bytes, from, to));
      return;
    }
    int known = dictionary.size();
    codes[row] = (char) (ScalarColumn.FIRST_WORD + dictionary.indexOf(bytes, from, to));
    if (dictionary.size() > known && !takesBareNumbers && !keepsSpellings) {
      countWord(!Double.isNaN(PlainNumbers.parse(bytes, from, to)));
    }
  }

  /** Adds a typed number without its spelling, unless that is wanted. */
  public boolean addsBare(int row, double number) {
    boolean adds = takesBareNumbers && !Double.isNaN(number);
    if (adds) {
      addBare(row, number, ScalarColumn.UNMARKED);
    }
    return adds;
  }

  /** Adds a typed number as a word. The key is one that no other number of the column has. */
  public void addTyped(int row, double number, long key, Supplier<String> spelling) {
    int known = dictionary.size();
    noteTyped(row, dictionary.indexOf(key, spelling), number, known);
  }

  /** The same for a number with more digits than a key holds. */
  public void addTyped(int row, double number, String spelling) {
    int known = dictionary.size();
    byte[] bytes = spelling.getBytes(UTF_8);
    noteTyped(row, dictionary.indexOf(bytes, 0, bytes.length), number, known);
  }

  private void noteTyped(int row, int word, double number, int knownBefore) {
    codes[row] = (char) (ScalarColumn.FIRST_WORD + word);
    if (word == knownBefore) {
      wordValues = word < wordValues.length ? wordValues : Arrays.copyOf(wordValues, 2 * word + 8);
      wordValues[word] = number;
      countWord(!Double.isNaN(number));
    }
  }

  private void countWord(boolean isNumber) {
    numberWords += isNumber ? 1 : 0;
    if (!keepsSpellings
        && !takesBareNumbers
        && numberWords > MOST_SPELT_NUMBERS
        && 2 * numberWords > dictionary.size()) {
      takesBareNumbers = true;
      numbers = new double[codes.length];
    }
  }

  private void addBare(int row, double number, int mark) {
    numbers[row] = number;
    codes[row] = (char) mark;
    hasBareNumbers = true;
  }

  @Override
  public ScalarColumn seal(int rows) {
    boolean coded = false;
    for (int row = 0; row < rows && !coded; row++) {
      coded = codes[row] != ScalarColumn.UNMARKED;
    }
    ScalarColumn column =
        new ScalarColumn(
            Arrays.copyOf(codes, coded ? rows : 0),
            Arrays.copyOf(numbers, hasBareNumbers ? rows : 0),
            dictionary.letters(),
            dictionary.ends(),
            Arrays.copyOf(wordValues, wordValues.length > 0 ? dictionary.size() : 0));
    dictionary.clear();
    hasBareNumbers = false;
    numberWords = 0;
    return column;
  }
}
