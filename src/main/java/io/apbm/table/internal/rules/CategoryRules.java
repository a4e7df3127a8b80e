package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.Cells;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Levels;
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
  Optional<Feature.Categorical> feature(String name, ColumnProfile column) {
    if (column.values.overflowed()) {
      throw new UsageException(
          Text.quote(name)
              + " is over the limit of 100,000 categories, or of 20 MB for their names. Name it in --hash, or in --exclude.");
    }
    // Among words, 7.0 is text like any other.
    UnaryOperator<String> alike = column.words.count() == 0 ? Levels::asCode : Cells::fold;
    List<Spellings.Level> seen = Spellings.levels(name, column, alike, notes.notices());
    List<Spellings.Level> levels =
        new ArrayList<>(seen.stream().filter(level -> keeps(level)).toList());
    List<Spellings.Level> rare =
        seen.stream().filter(level -> !keeps(level) && level.training() > 0).toList();
    boolean pooled = !rare.isEmpty();
    int fewMissing = Math.max(minCount, levels.size() + rare.size() < 2 ? 1 : FEW_MISSING);
    double missing = column.copies(column.missingInTraining);
    if (missing > 0 && Math.max(1, missing) >= fewMissing) {
      levels.add(
          new Spellings.Level(Feature.MISSING_LEVEL, column.missing.count(), missing, missing));
    }
    if (pooled) {
      double copies = rare.stream().mapToDouble(Spellings.Level::training).sum();
      levels.add(new Spellings.Level(Feature.POOL_LEVEL, 0, copies, copies));
      notes.notice(
          "%s: pooled %s with fewer than %s rows each as %s.",
          Text.quote(name),
          Text.count(rare.size(), "value"),
          minCount,
          Text.quote(Feature.POOL_LEVEL));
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
    Feature.Categorical feature =
        new Feature.Categorical(name, reference, terms, !column.typed, pooled);
    if (column.missing.count() > 0) {
      notes.notice(
          "%s: read %s as the category %s.",
          Text.quote(name),
          Text.count(column.missing.count(), "missing value"),
          Text.quote(feature.levelOfMissing()));
    }
    long unseen =
        seen.stream().filter(level -> level.training() == 0).mapToLong(Spellings.Level::rows).sum();
    if (unseen > 0) {
      notes.notice(
          "%s: %s with a category that training did not see, scored as %s.",
          Text.quote(name),
          Text.count(unseen, "held-out row"),
          Text.quote(feature.levelOfUnseen()));
    }
    warnOfRare(name, levels);
    return Optional.of(feature);
  }

  private boolean keeps(Spellings.Level level) {
    // A light row of its own is still a row.
    return level.training() > 0
        && Math.max(1, level.training()) >= minCount
        && !(minCount > 1 && level.name().equals(Feature.POOL_LEVEL));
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
          "%s has %s with fewer than %s rows each, which the model may learn by heart. Pool them with --min-count 20, or use --reg-param auto or --exclude.",
          Text.quote(name), Text.count(rare.getCount(), "value"), RARE);
    }
  }
}
