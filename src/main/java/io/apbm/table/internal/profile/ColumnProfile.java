package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.HashMap;

/** What one read shows about a column of single values. */
public final class ColumnProfile implements Serializable {

  /** Beyond the most classes that a label may have. */
  private static final int MOST_FIRST_ROWS = 2000;

  public final ValueCounts values;
  public final NumberProfile withPoint = new NumberProfile();
  public final NumberProfile withComma = new NumberProfile();
  public final TimeProfile times = new TimeProfile();
  public final Occurrences missing = new Occurrences();
  public final Occurrences words = new Occurrences();

  /** Numbers such as 1,234 whose value depends on the decimal mark. */
  public final Occurrences ambiguous = new Occurrences();

  /** Numbers with grouping, currency, percent or brackets. */
  public final Occurrences formatted = new Occurrences();

  public final Occurrences zeroPadded = new Occurrences();

  /** Values that are none of the known levels. */
  public final Occurrences unseen = new Occurrences();

  /** Of a label, the first row of each value. */
  public final HashMap<String, Occurrences> firstRows = new HashMap<>();

  /** Cells such as "-" that are missing only if the column holds numbers. */
  public final Occurrences placeholders = new Occurrences();

  // Weights: of the cells with no value or a placeholder in the training rows, and of each kind of
  // cell in all rows.
  public double missingInTraining;
  private double placeholdersInTraining;
  private double weight;
  private double wordWeight;
  private double numberWeight;

  /** Whether the source gave its numbers as numbers, and not as text. */
  public boolean typed;

  private long rows;
  public long numbers;
  public long dates;

  private final transient ColumnSpec spec;

  ColumnProfile(ColumnSpec spec, boolean spelt) {
    this.spec = spec;
    values = new ValueCounts(spelt);
  }

  void add(Batch batch, RowUses.Use[] uses, double[] weights, int label) {
    ScalarColumn cells = batch.scalars(spec.column());
    Word[] dictionary = new Word[cells.wordCount()];
    boolean[] known = new boolean[dictionary.length];
    int[] all = new int[dictionary.length];
    double[] weighed = new double[dictionary.length];
    double[] training = new double[dictionary.length];
    typed |= cells.wordValues().length > 0;
    for (int row = 0; row < uses.length; row++) {
      if (!uses[row].counts()) {
        continue;
      }
      rows++;
      weight += weights[row];
      double trains = uses[row] == RowUses.Use.TRAINING ? weights[row] : 0;
      int index = cells.code(row) - ScalarColumn.FIRST_WORD;
      if (index < 0) {
        numberWeight += weights[row];
        addBare(batch, row, cells, trains);
        continue;
      }
      if (all[index]++ == 0) {
        dictionary[index] = Word.of(cells, index, spec.missing());
        String text = dictionary[index].text();
        known[index] = spec.known() == null || spec.known().test(text, cells.isTyped(index));
        if (spec.readsTimes()) {
          times.add(dictionary[index], batch, row, cells);
        }
        if (spec.column() == label && firstRows.size() < MOST_FIRST_ROWS) {
          firstRows.computeIfAbsent(text, unused -> new Occurrences()).add(batch, row, cells);
        }
      }
      weighed[index] += weights[row];
      training[index] += trains;
      addWord(dictionary[index], known[index], batch, row, cells, trains);
    }
    for (int index = 0; index < dictionary.length; index++) {
      Word word = dictionary[index];
      if (all[index] == 0 || word.kind() == Word.Kind.MISSING) {
        continue;
      }
      if (word.isNumber()) {
        numberWeight += weighed[index];
      } else if (word.kind() != Word.Kind.PLACEHOLDER) {
        wordWeight += weighed[index];
      }
      if (spec.countsValues()) {
        values.add(word.text(), word.isNumber(), all[index], weighed[index], training[index]);
      }
    }
  }

  private void addBare(Batch batch, int row, ScalarColumn cells, double trains) {
    values.missNumbers();
    double number = cells.numbers()[row];
    if (spec.missing().covers(number)) {
      addMissing(batch, row, cells, trains);
    } else {
      addNumber(number, ScalarColumn.withComma(number, cells.code(row)), batch, row, cells, trains);
    }
  }

  private void addWord(
      Word word, boolean known, Batch batch, int row, ScalarColumn cells, double trains) {
    switch (word.kind()) {
      case MISSING -> addMissing(batch, row, cells, trains);
      case PLACEHOLDER -> placeholders.add(batch, row, cells);
      case FORMATTED -> formatted.add(batch, row, cells);
      case ZERO_PADDED -> zeroPadded.add(batch, row, cells);
      case DATE, OTHER -> words.add(batch, row, cells);
      case NUMBER -> {}
    }
    dates += word.kind() == Word.Kind.DATE ? 1 : 0;
    placeholdersInTraining += word.kind() == Word.Kind.PLACEHOLDER ? trains : 0;
    if (word.isNumber()) {
      addNumber(word.point(), word.comma(), batch, row, cells, trains);
    }
    if (!known && word.kind() != Word.Kind.MISSING) {
      unseen.add(batch, row, cells);
    }
  }

  private void addMissing(Batch batch, int row, ScalarColumn cells, double trains) {
    missing.add(batch, row, cells);
    missingInTraining += trains;
  }

  private void addNumber(
      double point, double comma, Batch batch, int row, ScalarColumn cells, double trains) {
    numbers++;
    double measured = spec.measures() ? trains : 0;
    withPoint.add(point, measured, batch, row, cells);
    withComma.add(comma, measured, batch, row, cells);
    if (point < comma || point > comma) {
      ambiguous.add(batch, row, cells);
      (Math.abs(point) > Math.abs(comma) ? withPoint : withComma).grouped = true;
    }
  }

  void merge(ColumnProfile later) {
    values.merge(later.values);
    withPoint.merge(later.withPoint);
    withComma.merge(later.withComma);
    times.merge(later.times);
    missing.merge(later.missing);
    words.merge(later.words);
    ambiguous.merge(later.ambiguous);
    formatted.merge(later.formatted);
    zeroPadded.merge(later.zeroPadded);
    unseen.merge(later.unseen);
    placeholders.merge(later.placeholders);
    later.firstRows.forEach(firstRows::putIfAbsent);
    missingInTraining += later.missingInTraining;
    placeholdersInTraining += later.placeholdersInTraining;
    weight += later.weight;
    wordWeight += later.wordWeight;
    numberWeight += later.numberWeight;
    typed |= later.typed;
    rows += later.rows;
    numbers += later.numbers;
    dates += later.dates;
  }

  public NumberProfile numbers(DecimalMark mark) {
    return mark == DecimalMark.POINT ? withPoint : withComma;
  }

  /** The rows that a weight stands for. Weights are scaled up to a mean of at least 1. */
  public double copies(double someWeight) {
    return someWeight * Math.max(1, rows / weight);
  }

  public double copiesOfWords() {
    return copies(wordWeight);
  }

  public double copiesOfNumbers() {
    return copies(numberWeight);
  }

  public long rows() {
    return rows;
  }

  public long present() {
    return numbers + words.count() + placeholders.count();
  }

  /** Of a column of numbers. */
  public long missingNumbers() {
    return missing.count() + placeholders.count();
  }

  /** The weight of the training rows among those. */
  public double gapsInTraining() {
    return missingInTraining + placeholdersInTraining;
  }
}
