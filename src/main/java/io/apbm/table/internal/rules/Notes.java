package io.apbm.table.internal.rules;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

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

  public void warn(Concern concern, String template, Object... values) {
    warnings.add(Message.warning(concern, template, values));
  }

  /** A warning as the JSON of a report has it. */
  public record Warning(@JsonUnwrapped @Nullable Concern concern, String message) {}

  public static List<Warning> asRecords(List<Message> warnings) {
    return warnings.stream().map(own -> new Warning(own.concern(), own.toString())).toList();
  }

  /** Takes those of another reading that say something new, each after this heading. */
  public void include(String heading, Notes other) {
    other.notices.stream()
        .filter(own -> !notices.contains(own))
        .forEach(own -> notice(heading + "{}", own));
    for (Message own : other.warnings) {
      Concern concern = Objects.requireNonNull(own.concern());
      if (warnings.stream().noneMatch(known -> concern.isLike(known.concern()))) {
        warn(concern, heading + "{}", own);
      }
    }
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
