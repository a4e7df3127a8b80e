package io.apbm.job.internal.read;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Lines of KEY=VALUE, taken as they stand: a properties file would eat a password's backslashes.
 */
final class OptionFile {
  private OptionFile() {}

  static Map<String, String> read(String name) {
    List<String> lines;
    try {
      lines = Files.readAllLines(java.nio.file.Path.of(name));
    } catch (IOException | InvalidPathException failure) {
      throw new UsageException(
          "--option-file: cannot read "
              + name
              + " as UTF-8 text on the driver's machine. In cluster mode, send it with --files.",
          failure);
    }
    Map<String, String> options = new LinkedHashMap<>();
    for (int at = 0; at < lines.size(); at++) {
      String line = Cells.text(lines.get(at));
      if (!line.isEmpty() && !line.startsWith("#")) {
        String[] pair = lines.get(at).split("=", 2);
        if (pair.length < 2 || line.startsWith("=")) {
          throw new UsageException(
              name + ", line " + (at + 1) + ": an option is written KEY=VALUE.");
        }
        options.put(Cells.text(pair[0]), pair[1].isBlank() ? pair[1] : pair[1].strip());
      }
    }
    return options;
  }
}
