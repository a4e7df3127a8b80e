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

/**
 * Words for the user, kept apart from the user's own text. Only the template names options, as
 * flags, so a column that is called like one is never respelt. In it {} stands for a value, and
 * '{}' for a quoted value or list.
 */
public record Message(String template, List<?> values) implements Serializable {
  private static final String HOLE = "'\\{}'|\\{}";
  private static final Pattern PART =
      Pattern.compile(
          HOLE
              + "|(?<![\\w-])--(?<option>[a-z]+(?:-[a-z]+)*)(?: (?<value>"
              + HOLE
              + "|\\d(?:[\\d.eE-]*\\d)?|(?:auto|point|comma)\\b))?");

  /** How a caller writes an option, such as reg-param, with a value or an empty one. */
  public interface Naming extends BinaryOperator<String> {}

  /** A value may be a message itself. */
  public static Message of(String template, Object... values) {
    // Any other value becomes text at once, so that a message can leave an executor.
    return new Message(
        template,
        Stream.of(values)
            .map(
                value ->
                    value instanceof Message
                        ? value
                        : value instanceof Collection<?> items
                            ? items.stream().map(Object::toString).toList()
                            : value.toString())
            .toList());
  }

  public String in(Naming naming) {
    Iterator<?> left = values.iterator();
    Matcher part = PART.matcher(template);
    return part.replaceAll(
        unused -> {
          String option = part.group("option");
          String filled =
              fill(
                  option == null ? part.group() : Objects.toString(part.group("value"), ""),
                  left,
                  naming);
          return Matcher.quoteReplacement(option == null ? filled : naming.apply(option, filled));
        });
  }

  private static String fill(String word, Iterator<?> values, Naming naming) {
    if (!word.contains("{}")) {
      return word;
    }
    Object value = values.next();
    if (value instanceof Collection<?> items) {
      return Text.list(items.stream().map(Object::toString).toList());
    }
    String text = value instanceof Message inner ? inner.in(naming) : value.toString();
    return word.equals("{}") ? text : Text.quote(text);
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
