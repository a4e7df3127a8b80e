package io.apbm.job.internal.support;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Where a command's result goes. It is checked before the work starts, written aside, and moved
 * into place when it is whole. Overwriting replaces only what the same command wrote there before.
 */
public final class Output {
  private static final String MANIFEST = "_apbm.json";
  private static final String STAGING_PREFIX = ".apbm-staging-";

  /** Writes the result to a place that does not exist yet. */
  @FunctionalInterface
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
      if (lost) {
        throw new UsageException(
            "The output " + target + " overlaps the input " + input + ". Choose another --output.");
      }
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
    if (!replaced.isEmpty() && !overwrite) {
      throw new UsageException(
          target + " already exists. Add --overwrite to replace it, or choose another --output.");
    }
  }

  /** What is there now and would go. */
  private List<Location> replaced() throws IOException {
    if (!target.exists()) {
      return List.of();
    }
    if (target.isFolder() != folder) {
      String kind = folder ? "a file, not a folder" : "a folder, not a file";
      throw new UsageException(target + " is " + kind + ". Choose another --output.");
    }
    if (!folder) {
      return List.of(target);
    }
    List<String> names =
        target.childNames().stream().filter(name -> !name.startsWith(STAGING_PREFIX)).toList();
    if (names.isEmpty()) {
      return List.of();
    }
    if (names.contains(MANIFEST)) {
      Manifest manifest = Json.read(target.child(MANIFEST), Manifest.class);
      if (command.equals(manifest.command()) && manifest.entries() != null) {
        return names.stream()
            .filter(name -> name.equals(MANIFEST) || manifest.entries().contains(name))
            .map(target::child)
            .toList();
      }
    }
    throw new UsageException(
        target
            + " holds files that 'apbm "
            + command
            + "' did not write, and --overwrite leaves those alone. Choose another --output.");
  }

  public void write(Writer writer) throws IOException {
    // An existing folder may be a mount point or the working folder, so it stays where it is.
    boolean inPlace = folder && target.exists();
    Location staging =
        (inPlace ? target : target.parent()).child(STAGING_PREFIX + UUID.randomUUID());
    Location fresh = staging.child("new");
    Location old = staging.child("old");
    staging.fileSystem().mkdirs(old.path());
    try {
      writer.writeTo(fresh);
      if (folder) {
        var manifest = Json.document().put("command", command);
        manifest.set("entries", Json.tree(fresh.childNames()));
        fresh.child(MANIFEST).write(Json.text(manifest));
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

  private record Move(Location from, Location to) {}

  private void swapIn(Location fresh, Location old, boolean inPlace) throws IOException {
    // Another run may have written here since the first check.
    List<Location> replaced = replaced();
    refuseUnlessOverwriting(replaced);
    List<Move> moves = new ArrayList<>();
    replaced.forEach(entry -> moves.add(new Move(entry, old.child(entry.name()))));
    if (inPlace) {
      for (String name : fresh.childNames()) {
        moves.add(new Move(fresh.child(name), target.child(name)));
      }
    } else {
      moves.add(new Move(fresh, target));
    }
    int done = 0;
    try {
      for (; done < moves.size(); done++) {
        Move move = moves.get(done);
        if (move.to().exists()) {
          throw new UsageException(move.to() + " is in the way. Choose another --output.");
        }
        move.from().moveTo(move.to());
      }
    } catch (IOException | UsageException failure) {
      for (int undone = done - 1; undone >= 0; undone--) {
        moves.get(undone).to().moveTo(moves.get(undone).from());
      }
      throw failure;
    }
  }

  @Override
  public String toString() {
    return target.toString();
  }
}
