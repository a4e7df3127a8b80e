package io.apbm.table.internal.store;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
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
    Location probe = existing.child(Staging.newName(target));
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
    List<String> names = entries();
    List<String> own = names.isEmpty() ? List.of() : listed(names);
    return names.stream().filter(own::contains).map(target::child).toList();
  }

  private List<String> entries() throws IOException {
    return target.childNames().stream().filter(name -> !Staging.isOne(name)).toList();
  }

  /** The entries that this command has written to the folder. */
  private List<String> listed(List<String> names) throws IOException {
    boolean isUnfinished = names.contains(UNFINISHED);
    // A run that was killed as it began the list had moved nothing yet.
    String list =
        isUnfinished && !target.child(UNFINISHED).read().isEmpty() ? UNFINISHED : MANIFEST;
    if (names.contains(list)) {
      Manifest manifest = Json.read(target.child(list), Manifest.class);
      if (command.equals(manifest.command()) && manifest.entries() != null) {
        return ListUtils.union(manifest.entries(), List.of(MANIFEST));
      }
    } else if (isUnfinished) {
      return List.of();
    }
    throw UsageException.of(
        "{} holds files that 'apbm {}' did not write, and --overwrite leaves those alone. Choose another --output.",
        target,
        command);
  }

  /** Gives the warnings. Of two runs at one time, the later to finish writing may fail. */
  public List<Message> write(Writer writer) throws IOException {
    Staging staging = new Staging(target, isInPlace());
    Location fresh = staging.child("new");
    List<String> others = List.of();
    try {
      writer.writeTo(fresh);
      if (folder) {
        fresh.child(MANIFEST).write(manifestOf(fresh.childNames()));
      }
      // Another run may have written here since the first check, and does so until it is dismissed.
      refuseUnlessOverwriting(replaced());
      staging.dismissOthers();
      List<Location> replaced = replaced();
      refuseUnlessOverwriting(replaced);
      if (isInPlace()) {
        others = swapEntries(staging, fresh, replaced);
      } else {
        staging.bringIn(fresh, target);
      }
    } catch (Exception | OutOfMemoryError failure) {
      try {
        staging.requireOwn();
      } finally {
        staging.abandon();
      }
      throw failure;
    }
    staging.delete();
    return others.isEmpty()
        ? List.of()
        : List.of(
            Message.of(
                "{} also holds '{}', which this run did not write. Whatever reads the folder may take that for part of the result.",
                target,
                others));
  }

  /** An existing folder may be a mount point or the working folder, so it stays where it is. */
  private boolean isInPlace() throws IOException {
    return folder && (target.exists() || !target.renamesAtomically());
  }

  private String manifestOf(List<String> entries) {
    var manifest = Json.document().put("command", command);
    manifest.set("entries", Json.tree(entries));
    return Json.text(manifest);
  }

  /** Whether no run has finished here, or the last was killed while it moved its result in. */
  public static boolean holdsNoResult(Location place) throws IOException {
    return !place.exists()
        || isUnfinished(place.parent())
        || (place.isFolder()
            && (isUnfinished(place) || place.childNames().stream().allMatch(Staging::isOne)));
  }

  /** Whether a command is moving its result into this folder, or was killed at that. */
  public static boolean isUnfinished(Location folder) throws IOException {
    return folder.child(UNFINISHED).exists();
  }

  /**
   * Gives the names of the user's own entries. Nothing is undone: the next run mends a folder that
   * is left unfinished.
   */
  private List<String> swapEntries(Staging staging, Location fresh, List<Location> replaced)
      throws IOException {
    Comparator<String> markersLast = Comparator.comparing(MARKERS::indexOf);
    List<String> going =
        replaced.stream().map(Location::name).sorted(markersLast.reversed()).toList();
    List<String> coming = fresh.childNames().stream().sorted(markersLast).toList();
    List<String> others =
        ListUtils.removeAll(entries(), Set.copyOf(ListUtils.union(going, List.of(UNFINISHED))));
    for (String name : others) {
      refuseIf(
          coming.contains(name), "{} is in the way. Choose another --output.", target.child(name));
    }
    staging.put(
        manifestOf(ListUtils.union(going, coming).stream().distinct().toList()),
        target.child(UNFINISHED));
    for (String name : going) {
      staging.takeAway(target.child(name));
    }
    for (String name : coming) {
      staging.bringIn(fresh.child(name), target.child(name));
    }
    staging.takeAway(target.child(UNFINISHED));
    return others.stream().filter(name -> !name.startsWith(".")).toList();
  }

  @Override
  public String toString() {
    return target.toString();
  }
}
