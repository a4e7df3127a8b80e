package io.apbm.table.internal.store;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a folder that a command wrote.
 *
 * @param entries relative to the folder
 */
record Manifest(String command, List<String> entries) {
  static final String FILE = "_apbm.json";

  /**
   * One that stands in a folder while the entries that it lists are moved, which may not be atomic.
   */
  static final String UNFINISHED = "_apbm-unfinished.json";

  /** They say that a folder is whole, and so come last and go first. */
  static final List<String> MARKERS = List.of(FILE, "_SUCCESS");

  /** Null if there is none. A run that was killed as it began one had moved nothing yet. */
  static @Nullable Manifest in(Location file) throws IOException {
    boolean isBegun = file.exists() && !(file.name().equals(UNFINISHED) && file.read().isEmpty());
    return isBegun ? Json.read(file, Manifest.class) : null;
  }

  static List<String> entriesIn(Location file) throws IOException {
    Manifest found = in(file);
    return found == null ? List.of() : found.entries();
  }

  /** Refuses a partition that is about to go, if it holds more than Spark's parts. */
  static void requireOnlyParts(Location entry) throws IOException {
    if (entry.name().contains("=") && entry.isFolder()) {
      for (String name : entry.childNames()) {
        refuseIf(
            !name.matches("(?s)\\..*|part-.*|.*=.*"),
            "{} would be lost, and 'apbm predict' did not write it. Move it away.",
            entry.child(name));
        requireOnlyParts(entry.child(name));
      }
    }
  }

  String text() {
    var json = Json.document().put("command", command);
    json.set("entries", Json.tree(entries.stream().distinct().toList()));
    return Json.text(json);
  }
}
