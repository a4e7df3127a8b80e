package io.apbm.table.internal.store;

import java.io.IOException;
import java.util.List;
import java.util.UUID;

/**
 * One run's hidden folder, in which its result is written. Every change to the output is a move out
 * of this folder or into it. So a run whose folder is taken away, by a later one, can change
 * nothing more, however long it was paused.
 */
final class Staging {
  private static final String PREFIX = ".apbm-staging-";

  private final Location target;
  private final Location folder;

  /** Takes what is replaced. No writer makes it again, so it shows that the run still counts. */
  private final Location old;

  /** Within the target, or else beside it. */
  Staging(Location target, boolean isWithin) throws IOException {
    this.target = target;
    folder = (isWithin ? target : target.parent()).child(newName(target));
    old = folder.child("old");
    old.fileSystem().mkdirs(old.path());
  }

  static boolean isOne(String name) {
    return name.startsWith(PREFIX);
  }

  static String newName(Location target) {
    return prefixOf(target) + UUID.randomUUID();
  }

  /** Tells apart the runs of outputs that share a folder. */
  private static String prefixOf(Location target) {
    return PREFIX + Integer.toHexString(target.name().hashCode()) + "_";
  }

  Location child(String name) {
    return folder.child(name);
  }

  /** Takes away the folders of all other runs on this output, whether killed or only slow. */
  void dismissOthers() throws IOException {
    for (Location place : List.of(target.parent(), target)) {
      for (String name : namesIn(place)) {
        // Earlier releases did not name their output.
        boolean isUnnamed = place.equals(target) && isOne(name) && !name.contains("_");
        if ((name.startsWith(prefixOf(target)) || isUnnamed) && !name.equals(folder.name())) {
          dismiss(place.child(name));
        }
      }
    }
  }

  private List<String> namesIn(Location place) throws IOException {
    try {
      return place.isFolder() ? place.childNames() : List.of();
    } catch (IOException unlisted) {
      // An output may be writable where the folder around it is not even readable.
      if (place.equals(target)) {
        throw unlisted;
      }
      return List.of();
    }
  }

  private void dismiss(Location other) throws IOException {
    requireOwn();
    try {
      takeAway(target.renamesAtomically() ? other : other.child("old"));
    } catch (IOException goneOrElsewhere) {
      requireOwn();
    }
    other.delete();
  }

  /** Gives its new place. */
  Location takeAway(Location entry) throws IOException {
    Location aside = old.child(UUID.randomUUID() + "-" + entry.name());
    move(entry, aside);
    return aside;
  }

  /** Over a file that is there: in one step, where the file system can. */
  void bringIn(Location fresh, Location place) throws IOException {
    if (place.renamesAtomically() || !place.exists()) {
      move(fresh, place);
      return;
    }
    Location aside = takeAway(place);
    try {
      move(fresh, place);
    } catch (IOException failure) {
      move(aside, place);
      throw failure;
    }
  }

  /** Within the target, by relative paths. Then the folder is no longer unfinished. */
  void swap(List<String> going, List<String> coming, Location fresh) throws IOException {
    for (String name : going) {
      takeAway(target.child(name));
    }
    for (String name : coming) {
      bringIn(fresh.child(name), target.child(name));
    }
    takeAway(target.child(Manifest.UNFINISHED));
  }

  /** A small file, which must never be missing if it was there. */
  void put(String text, Location place) throws IOException {
    if (place.renamesAtomically()) {
      child(place.name()).write(text);
      move(child(place.name()), place);
    } else {
      requireOwn();
      place.write(text);
    }
  }

  private void move(Location from, Location to) throws IOException {
    requireOwn();
    from.moveOver(to);
  }

  /** Throws unless this run still counts. */
  void requireOwn() throws IOException {
    if (!old.exists()) {
      throw new IOException(
          "Another run wrote " + target + " meanwhile, so this result was dropped.");
    }
  }

  /** After a failure. What was already taken from the output stays until the next run. */
  void abandon() throws IOException {
    if (!old.exists() || old.childNames().isEmpty()) {
      delete();
    }
  }

  void delete() throws IOException {
    folder.delete();
  }
}
