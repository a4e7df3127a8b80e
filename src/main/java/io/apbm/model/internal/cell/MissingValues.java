package io.apbm.model.internal.cell;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The usual spellings of a missing value, and the user's own.
 *
 * @param words the user's, folded
 * @param numbers those of them that are numbers
 * @param levels usual spellings that are real values here, as NA is among declared categories; null
 *     for all
 */
public record MissingValues(Set<String> words, double[] numbers, @Nullable Set<String> levels)
    implements Serializable {
  /** Matches the zeros with which a decimal comma may write a whole number. */
  public static final String ZEROS = ",00?$";

  public static MissingValues of(List<String> spellings) {
    List<String> texts = spellings.stream().map(Cells::text).toList();
    Set<String> words = new TreeSet<>(texts.stream().map(Cells::fold).toList());
    DoubleStream numbers =
        texts.stream().mapToDouble(DecimalMark.POINT::parse).flatMap(MissingValues::forms);
    return new MissingValues(words, numbers.filter(at -> !Double.isNaN(at)).toArray(), Set.of());
  }

  /** A fraction is another number in a column of floats, and SQL may tell 0 from -0. */
  private static DoubleStream forms(double code) {
    return DoubleStream.of(code, code == 0 ? -code : code % 1 == 0 ? code : (float) code)
        .distinct();
  }

  /** For a column with these levels, or with null for one whose every value is a level. */
  public MissingValues besides(@Nullable List<String> known) {
    Set<String> real =
        known == null ? null : Set.copyOf(known.stream().filter(Cells::isMissing).toList());
    return new MissingValues(words, numbers, real);
  }

  public boolean covers(double number) {
    for (double code : numbers) {
      if (code == number) {
        return true;
      }
    }
    return false;
  }

  /** Of a word of the column's dictionary, which is given too. */
  public boolean covers(ScalarColumn column, int index, String word) {
    if (column.isTyped(index)) {
      return covers(column.wordValues()[index]);
    }
    boolean usual =
        word.isEmpty()
            || word.equals(Input.MISSING_LEVEL)
            || (levels != null && Cells.isMissing(word) && !levels.contains(word));
    if (usual || words.isEmpty()) {
      return usual;
    }
    String plain = word.contains(",") ? word.replaceFirst(ZEROS, "") : word;
    return words.contains(Cells.fold(word)) || covers(DecimalMark.POINT.parsePlain(plain));
  }
}
