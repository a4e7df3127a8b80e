package io.apbm.table.internal.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the user is told of the reading.
 *
 * @param notices every row or cell that was dropped or changed, and every column left out
 * @param warnings what is likely to make a poor model
 */
public record Notes(List<String> notices, List<String> warnings) {
  public Notes(List<String> notices) {
    this(new ArrayList<>(notices), new ArrayList<>());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  public void notice(String pattern, Object... values) {
    notices.add(pattern.formatted(values));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  public void warn(String pattern, Object... values) {
    warnings.add(pattern.formatted(values));
  }

  /** For the terminal. */
  public List<String> lines() {
    return Stream.concat(
            notices.stream().map("Note: "::concat), warnings.stream().map("Warning: "::concat))
        .toList();
  }

  public List<String> all() {
    return Stream.concat(notices.stream(), warnings.stream()).toList();
  }
}
