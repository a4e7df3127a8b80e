package io.apbm.model.internal.message;

import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.text.CaseUtils;
import org.jspecify.annotations.Nullable;

/**
 * Words for the user, kept apart from the user's own text. Only the template names options, as
 * flags, so a column that is called like one is never respelt. In it {} stands for a value, and
 * '{}' for a quoted value or list.
 *
 * @param concern null unless it is a warning on the data or the fit
 */
public record Message(String template, List<?> values, @Nullable Concern concern)
    implements Serializable {
  private static final String HOLE = "'\\{}'|\\{}";
  private static final Pattern PART =
      Pattern.compile(
          HOLE
              + "|(?<![\\w-])--(?<option>[a-z]+(?:-[a-z]+)*)(?: (?<value>"
              + HOLE
              + "|\\d(?:[\\d.eE-]*\\d)?|(?:auto|point|comma)\\b))?");

  /** How a caller writes an option, such as reg-param, with a value or an empty one. */
  public interface Naming extends BinaryOperator<String> {}

  /** A value may be a message itself. A double shows six digits. */
  public static Message of(String template, Object... values) {
    return new Message(template, Stream.of(values).map(Message::portable).toList(), null);
  }

  public static Message warning(Concern concern, String template, Object... values) {
    return new Message(template, of(template, values).values, concern);
  }

  /** As text, so that a message can leave an executor. */
  private static Object portable(Object value) {
    if (value instanceof Collection<?> items) {
      return of("{}", Text.list(items.stream().map(Object::toString).toList()));
    }
    return value instanceof Message
        ? value
        : value instanceof Double number ? Text.number(number, 6) : "" + value;
  }

  public String in(Naming naming) {
    Iterator<?> left = values.iterator();
    Matcher part = PART.matcher(template);
    return part.replaceAll(
        unused -> {
          String option = part.group("option");
          String word = option == null ? part.group() : Objects.toString(part.group("value"), "");
          String filled = fill(word, left, naming);
          return Matcher.quoteReplacement(option == null ? filled : naming.apply(option, filled));
        });
  }

  private static String fill(String word, Iterator<?> values, Naming naming) {
    if (!word.contains("{}")) {
      return word;
    }
    Object value = values.next();
    return value instanceof Message inner
        ? inner.in(naming)
        : word.equals("{}") ? (String) value : Text.quote((String) value);
  }

  /** With options as the params of an estimator on vectors, such as regParam. */
  public String inParams() {
    return in((option, value) -> (CaseUtils.toCamelCase(option, false, '-') + " " + value).strip());
  }

  /** With options as flags. */
  @JsonValue
  @Override
  public String toString() {
    return in((option, value) -> ("--" + option + " " + value).strip());
  }
}
