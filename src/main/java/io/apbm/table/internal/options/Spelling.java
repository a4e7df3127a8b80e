package io.apbm.table.internal.options;

import io.apbm.table.internal.message.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** How a caller names the options. Messages are written with flags, and respelt for the others. */
public enum Spelling {
  FLAGS,
  PARAMS,
  KEYWORDS;

  /** A flag with any value after it, or else quoted data, which must stay as it is. */
  private static final Pattern MENTION =
      Pattern.compile(
          "(?<!\\w)'[^']*'(?!\\w)|(?<![\\w-])(?<flag>--[a-z]+(?:-[a-z]+)*)(?: (?<value>\\d(?:[\\d.eE-]*\\d)?|'[^']*'|(?<word>auto|point|comma)\\b))?");

  /** The flags of saving and loading, which elsewhere are arguments. */
  private static final Map<String, String> ARGUMENTS =
      Map.of("--output", "path", "--model", "path", "--overwrite", "`overwrite`");

  public String of(String message) {
    if (this == FLAGS) {
      return message;
    }
    Matcher mention = MENTION.matcher(message);
    return mention.replaceAll(unused -> Matcher.quoteReplacement(respelt(mention)));
  }

  private String respelt(Matcher mention) {
    String flag = mention.group("flag");
    String value = mention.group("value");
    Optional<TableOption> option =
        Arrays.stream(TableOption.values()).filter(each -> each.flag().equals(flag)).findFirst();
    if (option.isEmpty()) {
      return ARGUMENTS.getOrDefault(mention.group(), mention.group());
    }
    String name = this == PARAMS ? option.get().param() : option.get().keyword();
    if (value == null || option.get().kind() == TableOption.Kind.PAIRS) {
      return "`" + name + "`" + (value == null ? "" : " " + value);
    }
    return "`" + name + "=" + (mention.group("word") == null ? value : "'" + value + "'") + "`";
  }

  /** Work on a table or its files. */
  public interface Work<T> {
    T run() throws IOException;
  }

  /**
   * Runs the work. A fault of the user's, also one met on an executor, is thrown in these words.
   */
  public <T> T explaining(Work<T> work) {
    try {
      return work.run();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } catch (Exception failure) {
      // Exception, since Scala throws checked ones without declaring them.
      UsageException fault = ExceptionUtils.throwableOfType(failure, UsageException.class);
      if (fault == null) {
        throw failure;
      }
      throw new IllegalArgumentException(of(String.valueOf(fault.getMessage())), fault.getCause());
    }
  }
}
