package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.profile.ColumnProfile;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Turns the values seen in a column into its levels. */
final class Spellings {
  private static final int LONGEST_CODE = 2;

  /**
   * A level under its commonest spelling, with its rows, the rows that their weights stand for, and
   * those in training.
   */
  record Level(String name, long rows, double copies, double training) {}

  private Spellings() {}

  /**
   * The levels in sorted order. Spellings with the same key are joined, except short codes among
   * several levels, where a and A may well differ. Those get a notice.
   */
  static List<Level> levels(
      String column, ColumnProfile profile, UnaryOperator<String> alike, Notes notes) {
    List<Level> spelt = new ArrayList<>();
    for (var value : new TreeMap<>(profile.values.counts()).entrySet()) {
      var count = value.getValue();
      double training = profile.copies(count.training);
      spelt.add(new Level(value.getKey(), count.rows, profile.copies(count.weight), training));
    }
    boolean numeric =
        spelt.stream()
            .allMatch(level -> Double.isFinite(DecimalMark.POINT.parsePlain(level.name())));
    Collection<List<Level>> groups = group(spelt, alike);
    List<Level> levels = new ArrayList<>();
    for (List<Level> group : groups) {
      if (numeric || groups.size() <= 2 || group.get(0).name().length() > LONGEST_CODE) {
        levels.add(join(group));
      } else {
        levels.addAll(group);
      }
    }
    noteJoined(column, spelt, levels, notes);
    String note = "'{}': '{}' count as different values. If they mean the same, spell them alike.";
    group(levels, name -> Levels.asCode(name.endsWith(".") ? StringUtils.chop(name) : name))
        .stream()
        .filter(group -> group.size() > 1)
        .findFirst()
        .ifPresent(group -> notes.notice(note, column, group.stream().map(Level::name).toList()));
    levels.sort(
        numeric
            ? Comparator.comparingDouble(level -> DecimalMark.POINT.parsePlain(level.name()))
            : Comparator.comparing(level -> Cells.fold(level.name())));
    return levels;
  }

  private static Collection<List<Level>> group(List<Level> levels, UnaryOperator<String> key) {
    return new TreeMap<>(levels.stream().collect(Collectors.groupingBy(at -> key.apply(at.name()))))
        .values();
  }

  private static Level join(List<Level> group) {
    return new Level(
        group.stream().max(Comparator.comparingDouble(Level::copies)).orElseThrow().name(),
        group.stream().mapToLong(Level::rows).sum(),
        group.stream().mapToDouble(Level::copies).sum(),
        group.stream().mapToDouble(Level::training).sum());
  }

  private static void noteJoined(
      String column, List<Level> spelt, List<Level> levels, Notes notes) {
    Set<String> kept = levels.stream().map(Level::name).collect(Collectors.toSet());
    List<Level> respelt = spelt.stream().filter(level -> !kept.contains(level.name())).toList();
    if (!respelt.isEmpty()) {
      String cells = Text.count(respelt.stream().mapToLong(Level::rows).sum(), "cell");
      String note = "'{}': joined {} to a commoner spelling of the same value, such as '{}'.";
      notes.notice(note, column, cells, respelt.get(0).name());
    }
  }
}
