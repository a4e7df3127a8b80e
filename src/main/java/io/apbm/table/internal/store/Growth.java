package io.apbm.table.internal.store;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.collections4.ListUtils;

/** How a result joins the earlier ones in its folder. */
public enum Growth {
  APPEND,
  /** Each innermost folder of the result takes the place of the one that has its path. */
  REPLACE_PARTITIONS;

  /**
   * The file in which a result says what it holds. Only results that agree in it may share a
   * folder.
   */
  private static final String LAYOUT = "_apbm-layout.json";

  private record Layout(String format, List<String> partitions, List<String> columns) {
    @Override
    public String toString() {
      return format
          + (partitions.isEmpty()
              ? ", unpartitioned,"
              : ", partitioned by " + Text.list(partitions) + ",")
          + " with the columns "
          + String.join(", ", columns);
    }
  }

  /** Each column is its name and its type. */
  public static void describe(
      Location result, String format, List<String> partitions, List<String> columns)
      throws IOException {
    var layout = (ObjectNode) Json.tree(new Layout(format, partitions, columns));
    result.child(LAYOUT).write(Json.text(Json.document().setAll(layout)));
  }

  /** Moves the fresh result in, and gives the warnings. What a killed run was moving goes first. */
  List<Message> merge(Staging staging, Location fresh, Location target, String command)
      throws IOException {
    List<String> leftovers = Manifest.entriesIn(target.child(Manifest.UNFINISHED));
    Set<String> earlier = new TreeSet<>(Manifest.entriesIn(target.child(Manifest.FILE)));
    earlier.retainAll(Set.copyOf(target.childNames()));
    leftovers.forEach(earlier::remove);
    requireAlike(fresh, target, earlier);
    for (String name : fresh.childNames()) {
      refuseIf(
          name.contains("=")
              && target.child(name).exists()
              && !earlier.contains(name)
              && !leftovers.contains(name),
          "{} is in the way. Choose another --output.",
          target.child(name));
    }
    for (String name : leftovers) {
      if (target.child(name).exists()) {
        staging.takeAway(target.child(name));
      }
    }
    List<String> coming = new ArrayList<>();
    collect(fresh, target, "", coming);
    coming.sort(Comparator.comparing(Manifest.MARKERS::indexOf));
    List<String> going = new ArrayList<>();
    for (String name : coming) {
      if (target.child(name).exists()) {
        Manifest.requireOnlyParts(target.child(name));
        going.add(0, name);
      }
    }
    staging.put(new Manifest(command, coming).text(), target.child(Manifest.UNFINISHED));
    List<String> added = ListUtils.removeAll(fresh.childNames(), List.of(Manifest.FILE));
    staging.put(
        new Manifest(command, ListUtils.union(List.copyOf(earlier), added)).text(),
        target.child(Manifest.FILE));
    staging.swap(going, coming, fresh);
    List<String> lost =
        ListUtils.removeAll(leftovers, Set.copyOf(coming)).stream()
            .filter(name -> !name.matches("(.*/)?[._][^/=]*"))
            .toList();
    return lost.isEmpty()
        ? List.of()
        : List.of(
            Message.of(
                "An earlier run was stopped while it wrote '{}' to {}. That was removed, so run it again.",
                lost,
                target));
  }

  private static void requireAlike(Location fresh, Location target, Set<String> earlier)
      throws IOException {
    if (earlier.isEmpty()) {
      return;
    }
    refuseIf(
        !target.child(LAYOUT).exists(),
        "{} has no record of its columns, so nothing can be added to it. Choose another --output.",
        target);
    Layout before = Json.read(target.child(LAYOUT), Layout.class);
    Layout now = Json.read(fresh.child(LAYOUT), Layout.class);
    refuseIf(
        !before.equals(now),
        "{} holds {}. These predictions are {}. Write them alike, or choose another --output.",
        target,
        before,
        now);
  }

  /** The outermost paths of the result that can be moved in whole. */
  private void collect(Location fresh, Location target, String above, List<String> paths)
      throws IOException {
    for (String name : fresh.childNames()) {
      Location own = fresh.child(name);
      boolean isThere = target.child(name).exists();
      if (isThere
          && own.isFolder()
          && (this == APPEND || own.childNames().stream().anyMatch(inner -> inner.contains("=")))) {
        collect(own, target.child(name), above + name + "/", paths);
      } else if (!name.equals(Manifest.FILE) && !(isThere && name.equals(LAYOUT))) {
        paths.add(above + name);
      }
    }
  }
}
