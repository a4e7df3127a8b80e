package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.rules.Spellings.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gives a column of categories its terms.
 *
 * @param minCount a category with fewer training rows joins a pool
 * @param shrinks whether every level has a term, and the reference is their mean
 */
record CategoryRules(int minCount, boolean shrinks, References references, Notes notes) {
  /** A term for fewer missing values than this would often have no finite optimum. */
  private static final int FEW_MISSING = 10;

  /** A category with fewer rows often has one class only, and then predicts it with certainty. */
  private static final int RARE = 5;

  private static final int MANY_RARE = 20;

  /** Null if it has one value only. */
  Input.@Nullable Categories read(String name, ColumnProfile column, boolean declared) {
    if (column.values.overflowed()) {
      throw UsageException.of(
          "'{}' is over the limit of 100,000 categories, or of 20 MB for their names. Name it in --hash, or in --exclude.",
          name);
    }
    // Among words, 7.0 is text like any other.
    UnaryOperator<String> alike =
        declared
            ? UnaryOperator.identity()
            : column.words.count() == 0 ? Levels::asCode : Cells::fold;
    List<Level> seen = Spellings.levels(name, column, alike, notes);
    List<Level> levels = new ArrayList<>(seen.stream().filter(level -> keeps(level)).toList());
    List<Level> rare =
        seen.stream().filter(level -> !keeps(level) && level.training() > 0).toList();
    boolean pooled = !rare.isEmpty();
    int fewMissing =
        Math.max(minCount, shrinks || levels.size() + rare.size() < 2 ? 1 : FEW_MISSING);
    double missing = column.copies(column.missingInTraining);
    if (missing > 0 && Math.max(1, missing) >= fewMissing) {
      levels.add(new Level(Input.MISSING_LEVEL, column.missing.count(), missing, missing));
    }
    if (pooled) {
      double copies = rare.stream().mapToDouble(Level::training).sum();
      levels.add(new Level(Input.POOL_LEVEL, 0, copies, copies));
      String note = "'{}': pooled {} with fewer than {} rows each as '{}'.";
      notes.notice(note, name, Text.count(rare.size(), "value"), minCount, Input.POOL_LEVEL);
    }
    if (levels.size() < 2) {
      return null;
    }
    List<String> names = levels.stream().map(Level::name).toList();
    String commonest =
        levels.stream().max(Comparator.comparingDouble(Level::training)).orElseThrow().name();
    String reference =
        shrinks
            ? new FreeNames(names).take(Input.AVERAGE_LEVEL)
            : references.among(name, names, !column.typed).orElse(commonest);
    List<String> terms = names.stream().filter(level -> !level.equals(reference)).toList();
    Input.Categories input = new Input.Categories(name, reference, terms, !column.typed, pooled);
    if (column.missing.count() > 0) {
      String cells = Text.count(column.missing.count(), "missing value");
      notes.notice("'{}': read {} as the category '{}'.", name, cells, input.levelOfMissing());
    }
    long unseen = seen.stream().filter(level -> level.training() == 0).mapToLong(Level::rows).sum();
    if (unseen > 0) {
      String note = "'{}': {} with a category that training did not see, scored as '{}'.";
      notes.notice(note, name, Text.count(unseen, "held-out row"), input.levelOfUnseen());
    }
    if (!shrinks) {
      warnOfRare(name, levels);
    }
    return input;
  }

  private boolean keeps(Level level) {
    // A light row of its own is still a row.
    return level.training() > 0
        && Math.max(1, level.training()) >= minCount
        && !(minCount > 1 && level.name().equals(Input.POOL_LEVEL));
  }

  private void warnOfRare(String name, List<Level> levels) {
    double[] rows = levels.stream().mapToDouble(Level::training).toArray();
    var rare = Arrays.stream(rows).filter(own -> own < RARE).summaryStatistics();
    if (rare.getCount() >= MANY_RARE && 20 * rare.getSum() >= Arrays.stream(rows).sum()) {
      notes.warn(
          Concern.Kind.RARE_LEVELS.in(name).at((double) rare.getCount()),
          "'{}' has {} with fewer than {} rows each, which the model may learn by heart. Pool them with --min-count 20, or use --reg-param auto or --exclude.",
          name,
          Text.count(rare.getCount(), "value"),
          RARE);
    }
  }
}
