package io.apbm.table.internal.store;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * Where a command's result goes. It is checked before the work starts, written aside, and moved
 * into place when it is whole. Overwriting replaces only what the same command wrote there before.
 */
public final class Output {
  private static final String MANIFEST = "_apbm.json";

  /** A manifest that stands in a folder while its entries are moved, which may not be atomic. */
  private static final String UNFINISHED = "_apbm-unfinished.json";

  /** They say that a folder is whole, and so come last and go first. */
  private static final List<String> MARKERS = List.of(MANIFEST, "_SUCCESS");

  private static final String STAGING_PREFIX = ".apbm-staging-";

  /** Writes the result to a place that does not exist yet. */
  public interface Writer {
    void writeTo(Location place) throws IOException;
  }

  record Manifest(String command, List<String> entries) {}

  private final Location target;
  private final String command;
  private final boolean folder;
  private final boolean overwrite;

  private Output(Location target, String command, boolean folder, boolean overwrite) {
    this.target = target;
    this.command = command;
    this.folder = folder;
    this.overwrite = overwrite;
  }

  /** Claims a folder. The {@code inputs} are safe from overwriting. */
  public static Output folder(
      Location target, String command, boolean overwrite, List<Location> inputs)
      throws IOException {
    return new Output(target.resolved(), command, true, overwrite).checked(inputs);
  }

  /** Claims a single file. The {@code inputs} are safe from overwriting. */
  public static Output file(Location target, boolean overwrite, List<Location> inputs)
      throws IOException {
    return new Output(target.resolved(), "", false, overwrite).checked(inputs);
  }

  private Output checked(List<Location> inputs) throws IOException {
    List<Location> replaced = replaced();
    for (Location input : inputs) {
      boolean lost = input.contains(target);
      for (Location old : replaced) {
        lost |= old.contains(input);
      }
      String overlap = "The output {} overlaps the input {}. Choose another --output.";
      refuseIf(lost, overlap, target, input);
    }
    refuseUnlessOverwriting(replaced);
    Location existing = target.isFolder() ? target : target.parent();
    while (!existing.exists() && !existing.path().isRoot()) {
      existing = existing.parent();
    }
    Location probe = existing.child(STAGING_PREFIX + UUID.randomUUID());
    try {
      probe.write("");
      probe.delete();
    } catch (IOException refused) {
      throw new UsageException(
          "Cannot write " + target + ": " + existing + " is not a writable folder.", refused);
    }
    return this;
  }

  private void refuseUnlessOverwriting(List<Location> replaced) {
    String exists = "{} already exists. Add --overwrite to replace it, or choose another --output.";
    refuseIf(!replaced.isEmpty() && !overwrite, exists, target);
  }

  /** What is there now and would go. */
  private List<Location> replaced() throws IOException {
    if (!target.exists()) {
      return List.of();
    }
    String kind = folder ? "a file, not a folder" : "a folder, not a file";
    refuseIf(target.isFolder() != folder, "{} is {}. Choose another --output.", target, kind);
    if (!folder) {
      return List.of(target);
    }
    List<String> names =
        target.childNames().stream().filter(name -> !name.startsWith(STAGING_PREFIX)).toList();
    if (names.isEmpty()) {
      return List.of();
    }
    if (names.contains(UNFINISHED) || names.contains(MANIFEST)) {
      Location file = target.child(names.contains(UNFINISHED) ? UNFINISHED : MANIFEST);
      Manifest manifest = Json.read(file, Manifest.class);
      if (command.equals(manifest.command()) && manifest.entries() != null) {
        List<String> own = ListUtils.union(manifest.entries(), List.of(MANIFEST));
        return names.stream().filter(own::contains).map(target::child).toList();
      }
    }
    throw UsageException.of(
        "{} holds files that 'apbm {}' did not write, and --overwrite leaves those alone. Choose another --output.",
        target,
        command);
  }

  public void write(Writer writer) throws IOException {
    // An existing folder may be a mount point or the working folder, so it stays where it is.
    boolean inPlace = folder && (target.exists() || !target.renamesAtomically());
    Location staging =
        (inPlace ? target : target.parent()).child(STAGING_PREFIX + UUID.randomUUID());
    Location fresh = staging.child("new");
    Location old = staging.child("old");
    staging.fileSystem().mkdirs(old.path());
    try {
      writer.writeTo(fresh);
      if (folder) {
        writeManifest(fresh.child(MANIFEST), fresh.childNames());
      }
      swapIn(fresh, old, inPlace);
    } catch (Exception | OutOfMemoryError failure) {
      if (old.childNames().isEmpty()) {
        staging.delete();
      }
      throw failure;
    }
    staging.delete();
  }

  private void writeManifest(Location file, Collection<String> entries) throws IOException {
    var manifest = Json.document().put("command", command);
    manifest.set("entries", Json.tree(entries));
    file.write(Json.text(manifest));
  }

  /** Whether a command is moving its result into this folder, or was killed at that. */
  public static boolean isUnfinished(Location folder) throws IOException {
    return folder.child(UNFINISHED).exists();
  }

  private void swapIn(Location fresh, Location old, boolean inPlace) throws IOException {
    // Another run may have written here since the first check.
    List<Location> replaced = replaced();
    refuseUnlessOverwriting(replaced);
    Swap swap = new Swap();
    replaced.stream()
        .sorted(Comparator.comparing(entry -> -MARKERS.indexOf(entry.name())))
        .forEach(entry -> swap.takeAway(entry, old.child(entry.name())));
    if (!inPlace) {
      swap.bringIn(fresh, target);
      swap.run();
      return;
    }
    List<String> names =
        fresh.childNames().stream().sorted(Comparator.comparing(MARKERS::indexOf)).toList();
    for (String name : names) {
      Location place = target.child(name);
      Swap.requireFree(!place.exists() || replaced.contains(place), place);
      swap.bringIn(fresh.child(name), place);
    }
    boolean wasUnfinished = isUnfinished(target);
    Stream<String> both = Stream.concat(replaced.stream().map(Location::name), names.stream());
    writeManifest(target.child(UNFINISHED), both.distinct().toList());
    try {
      swap.run();
    } catch (IOException | UsageException failure) {
      if (!wasUnfinished && old.childNames().isEmpty()) {
        target.child(UNFINISHED).delete();
      }
      throw failure;
    }
    target.child(UNFINISHED).delete();
  }

  @Override
  public String toString() {
    return target.toString();
  }
}
