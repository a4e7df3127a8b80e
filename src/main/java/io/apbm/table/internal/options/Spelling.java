package io.apbm.table.internal.options;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.cache.InputChangedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.EnumUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** How a caller names the options. */
public enum Spelling {
  FLAGS,
  PARAMS,
  KEYWORDS;

  /** The flags of saving and loading, which elsewhere are arguments. */
  private static final Map<String, String> ARGUMENTS =
      Map.of("output", "path", "model", "path", "overwrite", "`overwrite`");

  public String of(Message message) {
    return this == FLAGS ? message.toString() : message.in(this::mention);
  }

  public List<String> of(List<Message> messages) {
    return messages.stream().map(this::of).toList();
  }

  private String mention(String flag, String value) {
    TableOption option = EnumUtils.getEnumIgnoreCase(TableOption.class, flag.replace('-', '_'));
    if (option == null) {
      return (ARGUMENTS.getOrDefault(flag, "--" + flag) + " " + value).strip();
    }
    String name = this == PARAMS ? option.param() : option.keyword();
    if (value.isEmpty() || option.kind() == OptionForm.Kind.PAIRS) {
      return ("`" + name + "` " + value).strip();
    }
    return "`" + name + "=" + (value.matches("[a-z]+") ? "'" + value + "'" : value) + "`";
  }

  /** Runs the work. A user's fault, also one met on an executor, is thrown in these words. */
  public <T> T explaining(UsageException.Work<T> work) {
    try {
      return work.run();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } catch (Exception failure) {
      // Exception, since Scala throws checked ones without declaring them.
      UsageException fault = ExceptionUtils.throwableOfType(failure, UsageException.class);
      if (fault != null) {
        throw new IllegalArgumentException(of(fault.words()), fault.getCause());
      }
      if (ExceptionUtils.indexOfType(failure, InputChangedException.class) > 0) {
        throw new InputChangedException();
      }
      throw failure;
    }
  }
}
