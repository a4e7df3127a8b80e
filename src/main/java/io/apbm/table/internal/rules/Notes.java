package io.apbm.table.internal.rules;

import io.apbm.model.internal.message.Message;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.collections4.ListUtils;

/**
 * What the user is told of the reading.
 *
 * @param notices every row or cell that was dropped or changed, and every column left out
 * @param warnings what is likely to make a poor model
 */
public record Notes(List<Message> notices, List<Message> warnings) {
  public Notes(List<Message> notices) {
    this(new ArrayList<>(notices), new ArrayList<>());
  }

  public void notice(String template, Object... values) {
    notices.add(Message.of(template, values));
  }

  public void warn(String template, Object... values) {
    warnings.add(Message.of(template, values));
  }

  /** For the terminal. */
  public List<Message> lines() {
    List<Message> notes = notices.stream().map(note -> Message.of("Note: {}", note)).toList();
    return ListUtils.union(notes, asWarnings(warnings));
  }

  public static List<Message> asWarnings(List<Message> lines) {
    return lines.stream().map(line -> Message.of("Warning: {}", line)).toList();
  }

  public List<Message> all() {
    return ListUtils.union(notices, warnings);
  }
}
