package io.apbm.model.internal.cell;

import java.io.Serializable;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How the cells of one column are read. It is stored with the effects that use it. */
public sealed interface Input extends Serializable {
  /** The category of cells with no value. */
  String MISSING_LEVEL = "(missing)";

  /** The category in which the rare ones are pooled. */
  String POOL_LEVEL = "(rare)";

  /** The reference where every category has a term. No row has it. */
  String AVERAGE_LEVEL = "(average)";

  String name();

  /** Whether numbers may be categories here, and so must keep their spellings. */
  default boolean needsSpellings() {
    return this instanceof Categories || this instanceof Words || this instanceof Times;
  }

  /** What is missing in this column. */
  default MissingValues missing(MissingValues usual) {
    return usual;
  }

  /**
   * As numbers.
   *
   * @param grouped whether training showed separators of thousands, which settles 1,234 and 1.234
   */
  record Numbers(String name, DecimalMark decimal, boolean grouped) implements Input {
    public Numbers with(DecimalMark mark) {
      return new Numbers(name, mark, grouped);
    }

    /**
     * The mark of new cells of which none shows one; null if that is in doubt.
     *
     * @param ambiguous a cell whose value depends on the mark, or empty
     */
    public @Nullable DecimalMark markOf(String ambiguous) {
      return grouped || (decimal == DecimalMark.COMMA && ambiguous.contains(","))
          ? decimal
          : ambiguous.contains(",") ? null : DecimalMark.POINT;
    }
  }

  /**
   * As the place of a level among the {@code levels} and then the {@code reference}.
   *
   * @param numbersAreCodes whether 3.1 and 3.10 are different levels; not so where the source had
   *     numbers and not text
   * @param pooled whether other values count as {@link #POOL_LEVEL}, the last level or the
   *     reference
   */
  record Categories(
      String name, String reference, List<String> levels, boolean numbersAreCodes, boolean pooled)
      implements Input {
    public List<String> all() {
      return Stream.concat(levels.stream(), Stream.of(reference)).toList();
    }

    /** At a place among {@link #all}. */
    public String levelAt(int place) {
      return place < levels.size() ? levels.get(place) : reference;
    }

    public Levels lookup() {
      return new Levels(all(), numbersAreCodes);
    }

    /** Of what the lookup found. */
    public int placeOf(int found) {
      return found != Levels.UNKNOWN
          ? found
          : levels.size() - (levelOfUnseen().equals(reference) ? 0 : 1);
    }

    public String levelOfUnseen() {
      return pooled ? POOL_LEVEL : reference;
    }

    public String levelOfMissing() {
      return all().contains(MISSING_LEVEL) ? MISSING_LEVEL : levelOfUnseen();
    }

    @Override
    public MissingValues missing(MissingValues usual) {
      return usual.besides(all());
    }
  }

  /**
   * As words, however many.
   *
   * @param keepsText whether 7.0 in text is another word than 7
   * @param keepsNumbers the same for a typed number
   */
  record Words(String name, boolean keepsText, boolean keepsNumbers) implements Input {
    public String spelling(String word, boolean typed) {
      return (typed ? keepsNumbers : keepsText)
          ? word
          : typed ? Codes.ofNumber(word) : Codes.ofText(word);
    }
  }

  /** As vectors. LIBSVM calls their first element {@code firstIndex}. */
  record Vectors(String name, int size, int firstIndex) implements Input {
    /** For any source but LIBSVM. */
    public Vectors fromZero() {
      return new Vectors(name, size, 0);
    }

    public String element(int at) {
      return name + "[" + (at + firstIndex) + "]";
    }
  }

  /**
   * As the seconds from 1970 to what a clock shows. A time of day alone is on the first day.
   *
   * @param zone of the clock, which matters only for instants and for text with an offset
   */
  record Times(String name, String zone, DateOrder order) implements Input {
    private static final Pattern CLOCK_ALONE = Pattern.compile("\\d\\d?:.*");

    /** NaN if the text is no date or time. */
    public double secondsOf(String text) {
      String dated = CLOCK_ALONE.matcher(text).matches() ? "1970-01-01 " + text : text;
      LocalDateTime time = order.parse(dated, ZoneId.of(zone));
      return time == null ? Double.NaN : (double) time.toEpochSecond(ZoneOffset.UTC);
    }
  }
}
