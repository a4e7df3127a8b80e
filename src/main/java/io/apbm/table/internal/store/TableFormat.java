package io.apbm.table.internal.store;

import io.apbm.model.internal.message.Text;
import java.io.IOException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The table formats that keep old versions of rows among their files, and a log of which count. */
public enum TableFormat {
  DELTA("Delta", "_delta_log"),
  HUDI("Hudi", ".hoodie"),
  ICEBERG("Iceberg", "metadata");

  private final String title;
  final String log;

  TableFormat(String title, String log) {
    this.title = title;
    this.log = log;
  }

  /** A table of this format, at its folder. */
  public record Found(TableFormat format, Location folder) {
    public String complaint(String input) {
      return "%s is of the %s table %s, whose %s says which files count."
          .formatted(input, format.title, folder, Text.quote(format.log));
    }

    public String cure() {
      return "Give that folder with --format %s and that source's package, and pick partitions with --where; or add --format parquet to read all files, deleted rows too."
          .formatted(format.name().toLowerCase(Locale.ROOT));
    }
  }

  /** A table whose log lies among the input. */
  public static Optional<Found> within(InputFiles input) {
    Optional<Found> logged =
        input.logs().stream()
            .flatMap(
                log ->
                    Stream.of(DELTA, HUDI)
                        .filter(format -> format.log.equals(log.name()))
                        .map(format -> new Found(format, log.parent())))
            .findFirst();
    return logged.or(
        () ->
            input.files().stream()
                .map(InputFiles.Entry::location)
                .filter(file -> file.parent().name().equals(ICEBERG.log) && isIcebergs(file.name()))
                .map(file -> new Found(ICEBERG, file.parent().parent()))
                .findFirst());
  }

  /** A table of which the input is a part. */
  public static Optional<Found> above(InputFiles input) {
    Set<Location> asked = new HashSet<>();
    // Partitions are many and hold no log, and each question to an object store takes a while.
    for (Location root : input.roots()) {
      for (Location folder = root.parent(); asked.add(folder); folder = folder.parent()) {
        for (TableFormat format : values()) {
          if (!folder.name().contains("=") && format.isAt(folder, root)) {
            return Optional.of(new Found(format, folder));
          }
        }
      }
    }
    return Optional.empty();
  }

  private boolean isAt(Location folder, Location part) {
    try {
      if (this != ICEBERG) {
        return folder.child(log).exists();
      }
      return folder.child("data").contains(part)
          && folder.child(log).isFolder()
          && folder.child(log).childNames().stream().anyMatch(TableFormat::isIcebergs);
    } catch (IOException forbidden) {
      // A user may be allowed the input and nothing above it.
      return false;
    }
  }

  private static boolean isIcebergs(String name) {
    return name.endsWith(".metadata.json");
  }
}
