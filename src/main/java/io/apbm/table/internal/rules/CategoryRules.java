package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.profile.ColumnProfile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Gives a column of categories its terms.
 *
 * @param minCount a category with fewer training rows joins a pool
 */
record CategoryRules(int minCount, Notes notes) {
  /** A term for fewer missing values than this would often have no finite optimum. */
  private static final int FEW_MISSING = 10;

  /** A category with fewer rows often has one class only, and then predicts it with certainty. */
  private static final int RARE = 5;

  private static final int MANY_RARE = 20;

  /** Empty if it has one value only. */
  Optional<Input.Categories> read(String name, ColumnProfile column, boolean declared) {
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
    List<Spellings.Level> seen = Spellings.levels(name, column, alike, notes);
    List<Spellings.Level> levels =
        new ArrayList<>(seen.stream().filter(level -> keeps(level)).toList());
    List<Spellings.Level> rare =
        seen.stream().filter(level -> !keeps(level) && level.training() > 0).toList();
    boolean pooled = !rare.isEmpty();
    int fewMissing = Math.max(minCount, levels.size() + rare.size() < 2 ? 1 : FEW_MISSING);
    double missing = column.copies(column.missingInTraining);
    if (missing > 0 && Math.max(1, missing) >= fewMissing) {
      levels.add(
          new Spellings.Level(Input.MISSING_LEVEL, column.missing.count(), missing, missing));
    }
    if (pooled) {
      double copies = rare.stream().mapToDouble(Spellings.Level::training).sum();
      levels.add(new Spellings.Level(Input.POOL_LEVEL, 0, copies, copies));
      notes.notice(
          "'{}': pooled {} with fewer than {} rows each as '{}'.",
          name,
          Text.count(rare.size(), "value"),
          minCount,
          Input.POOL_LEVEL);
    }
    if (levels.size() < 2) {
      return Optional.empty();
    }
    String reference =
        levels.stream()
            .max(Comparator.comparingDouble(Spellings.Level::training))
            .orElseThrow()
            .name();
    List<String> terms =
        levels.stream()
            .map(Spellings.Level::name)
            .filter(level -> !level.equals(reference))
            .toList();
    Input.Categories input = new Input.Categories(name, reference, terms, !column.typed, pooled);
    if (column.missing.count() > 0) {
      notes.notice(
          "'{}': read {} as the category '{}'.",
          name,
          Text.count(column.missing.count(), "missing value"),
          input.levelOfMissing());
    }
    long unseen =
        seen.stream().filter(level -> level.training() == 0).mapToLong(Spellings.Level::rows).sum();
    if (unseen > 0) {
      notes.notice(
          "'{}': {} with a category that training did not see, scored as '{}'.",
          name,
          Text.count(unseen, "held-out row"),
          input.levelOfUnseen());
    }
    warnOfRare(name, levels);
    return Optional.of(input);
  }

  private boolean keeps(Spellings.Level level) {
    // A light row of its own is still a row.
    return level.training() > 0
        && Math.max(1, level.training()) >= minCount
        && !(minCount > 1 && level.name().equals(Input.POOL_LEVEL));
  }

  private void warnOfRare(String name, List<Spellings.Level> levels) {
    DoubleSummaryStatistics rare =
        levels.stream()
            .mapToDouble(Spellings.Level::training)
            .filter(rows -> rows < RARE)
            .summaryStatistics();
    double rows = levels.stream().mapToDouble(Spellings.Level::training).sum();
    if (rare.getCount() >= MANY_RARE && 20 * rare.getSum() >= rows) {
      notes.warn(
          "'{}' has {} with fewer than {} rows each, which the model may learn by heart. Pool them with --min-count 20, or use --reg-param auto or --exclude.",
          name,
          Text.count(rare.getCount(), "value"),
          RARE);
    }
  }
}
