package io.apbm.table.internal.store;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/**
 * Where a command's result goes. It is checked before the work starts, written aside, and moved
 * into place when it is whole. Overwriting replaces only what the same command wrote there before.
 */
public final class Output {

  /** Writes the result to a place that does not exist yet. */
  public interface Writer {
    void writeTo(Location place) throws IOException;
  }

  private final Location target;
  private final String command;
  private final boolean folder;
  private final boolean overwrite;
  private final @Nullable Growth growth;

  private Output(
      Location target, String command, boolean folder, boolean overwrite, @Nullable Growth growth) {
    this.growth = growth;
    this.target = target;
    this.command = command;
    this.folder = folder;
    this.overwrite = overwrite;
  }

  /** Claims a folder. The {@code inputs} are safe from overwriting. */
  public static Output folder(
      Location target, String command, boolean overwrite, List<Location> inputs)
      throws IOException {
    return new Output(target.resolved(), command, true, overwrite, null).checked(inputs);
  }

  /** Claims a folder that keeps its earlier results. */
  public static Output growing(
      Location target, String command, Growth growth, List<Location> inputs) throws IOException {
    return new Output(target.resolved(), command, true, true, growth).checked(inputs);
  }

  /** Claims a single file. The {@code inputs} are safe from overwriting. */
  public static Output file(Location target, boolean overwrite, List<Location> inputs)
      throws IOException {
    return new Output(target.resolved(), "", false, overwrite, null).checked(inputs);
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
    List<String> own = new ArrayList<>(List.of(Manifest.FILE));
    boolean isOwn = names.contains(Manifest.UNFINISHED) || names.contains(Manifest.FILE);
    for (String file : List.of(Manifest.UNFINISHED, Manifest.FILE)) {
      Manifest manifest = Manifest.in(target.child(file));
      if (manifest != null) {
        isOwn &= command.equals(manifest.command()) && manifest.entries() != null;
        own.addAll(isOwn ? manifest.entries() : List.of());
      }
    }
    refuseIf(
        !isOwn,
        "{} holds files that 'apbm {}' did not write, and --overwrite leaves those alone. Choose another --output.",
        target,
        command);
    return own;
  }

  /** Gives the warnings. Of two runs at one time, the later to finish writing may fail. */
  public List<Message> write(Writer writer) throws IOException {
    Staging staging = new Staging(target, isInPlace());
    Location fresh = staging.child("new");
    List<Message> warnings = List.of();
    try {
      writer.writeTo(fresh);
      if (folder) {
        fresh.child(Manifest.FILE).write(new Manifest(command, fresh.childNames()).text());
      }
      // Another run may have written here since the first check, and does so until it is dismissed.
      refuseUnlessOverwriting(replaced());
      staging.dismissOthers();
      List<Location> replaced = replaced();
      refuseUnlessOverwriting(replaced);
      if (!isInPlace()) {
        staging.bringIn(fresh, target);
      } else {
        warnings =
            growth == null
                ? swapEntries(staging, fresh, replaced)
                : growth.merge(staging, fresh, target, command);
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
    return warnings;
  }

  /** An existing folder may be a mount point or the working folder, so it stays where it is. */
  private boolean isInPlace() throws IOException {
    return folder && (target.exists() || !target.renamesAtomically());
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
    return folder.child(Manifest.UNFINISHED).exists();
  }

  /**
   * It warns of the user's own entries. Nothing is undone: the next run mends a folder that is left
   * unfinished.
   */
  private List<Message> swapEntries(Staging staging, Location fresh, List<Location> replaced)
      throws IOException {
    for (Location old : replaced) {
      Manifest.requireOnlyParts(old);
    }
    Comparator<String> markersLast = Comparator.comparing(Manifest.MARKERS::indexOf);
    List<String> going =
        replaced.stream().map(Location::name).sorted(markersLast.reversed()).toList();
    List<String> coming = fresh.childNames().stream().sorted(markersLast).toList();
    List<String> others =
        ListUtils.removeAll(
            entries(), Set.copyOf(ListUtils.union(going, List.of(Manifest.UNFINISHED))));
    for (String name : others) {
      refuseIf(
          coming.contains(name), "{} is in the way. Choose another --output.", target.child(name));
    }
    staging.put(
        new Manifest(command, ListUtils.union(going, coming)).text(),
        target.child(Manifest.UNFINISHED));
    staging.swap(going, coming, fresh);
    List<String> seen = others.stream().filter(name -> !name.startsWith(".")).toList();
    String foreign =
        "{} also holds '{}', which this run did not write. Whatever reads the folder may take that for part of the result.";
    return seen.isEmpty() ? List.of() : List.of(Message.of(foreign, target, seen));
  }

  @Override
  public String toString() {
    return target.toString();
  }
}
