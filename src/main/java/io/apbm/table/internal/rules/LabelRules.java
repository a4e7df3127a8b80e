package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.rules.Spellings.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Finds the classes in the label column, and refuses a column that has none. */
record LabelRules(String name, ColumnProfile column, ReadLog log, Notes notes) {
  private static final int MOST_CLASSES = 1000;

  /** Up to here even fractions, such as ratings in halves, may well be classes. */
  private static final int FEW_CLASSES = 20;

  /** In a file with this many rows for each class, a class of one row stands out. */
  private static final int ROWS_PER_CLASS = 5;

  /** The failures and the successes of trials. */
  List<String> ofShares(@Nullable String positive) {
    refuseIf(
        positive != null,
        "--positive-label does not go with --trials, where the label is the share of successes.");
    String constant = "The share '{}' is {} in every row. Training needs successes and failures.";
    refuseIf(numbers().max == 0 || numbers().min == 1, constant, name, numbers().max == 0 ? 0 : 1);
    return List.of("0", "1");
  }

  private NumberProfile numbers() {
    return column.withPoint.rejected.count() == 0 ? column.withPoint : column.withComma;
  }

  List<String> classes(@Nullable String positive, boolean named, boolean declared) {
    boolean takeAll = named || declared;
    if (!takeAll) {
      refuseShares();
    }
    List<Level> levels =
        Spellings.levels(
            name, column, declared ? UnaryOperator.identity() : Levels::asValue, notes);
    refuseIf(
        column.values.overflowed() || levels.size() > MOST_CLASSES,
        "The label '{}' has more different values than the limit of 1,000 classes. Check --label.",
        name);
    List<String> classes = new ArrayList<>(levels.stream().map(Level::name).toList());
    boolean fractions =
        column.words.count() == 0 && !(column.withPoint.whole && column.withComma.whole);
    refuseIf(
        classes.size() > FEW_CLASSES && (fractions || 2 * classes.size() > copies()),
        "The label '{}' has {} different values in {}, so it is a measurement or an id and not a class. Check --label.",
        name,
        classes.size(),
        Text.count(column.present(), "row"));
    refuseIf(
        classes.size() < 2,
        "The label '{}' is '{}' in every row. Training needs two classes.",
        name,
        classes);
    if (!takeAll) {
      refuseStrays(levels);
    }
    for (Level level : levels) {
      refuseIf(
          level.training() == 0,
          "Every row of class '{}' was held out. Lower --holdout, or change --seed.",
          level.name());
    }
    List<String> lone = levels.stream().filter(LabelRules::isLone).map(Level::name).toList();
    if (classes.size() > 2 && !lone.isEmpty()) {
      notes.notice(
          "The label '{}' has classes of a single row: '{}'. Look for a typing slip or a row of totals.",
          name,
          lone);
    }
    if (positive != null) {
      int index = Levels.classOf(positive, classes);
      refuseIf(
          index == Levels.UNKNOWN || classes.size() > 2,
          "--positive-label must be one of two classes. The label '{}' has '{}'.",
          name,
          classes);
      Collections.swap(classes, index, 1);
    }
    return List.copyOf(classes);
  }

  private double copies() {
    return column.copiesOfWords() + column.copiesOfNumbers();
  }

  private static boolean isLone(Level level) {
    return level.rows() == 1 && level.copies() < 2;
  }

  private void refuseShares() {
    NumberProfile numbers = numbers();
    refuseIf(
        column.words.count() == 0 && !numbers.whole && numbers.min >= 0 && numbers.max <= 1,
        "The label '{}' holds fractions. If each is a share of several trials, name the column of their number in --trials, and not in --weight. If they are classes, add --categorical '{}'.",
        name,
        name);
  }

  /** Of the labels that only rows of weight 0 have. */
  void warnOfWeightless(Set<String> labels, List<String> classes) {
    Levels known = new Levels(classes, false);
    List<String> lost =
        labels.stream().filter(label -> known.indexOf(label, false) == Levels.UNKNOWN).toList();
    if (!lost.isEmpty()) {
      notes.warn(
          Concern.Kind.MISSING_CLASS.in(name).at(lost.size()),
          "Every row with the label '{}' has the weight 0, so the model has no such class.",
          lost);
    }
  }

  /** A slip, or a row of units or totals, would turn a two-class fit into a multinomial one. */
  private void refuseStrays(List<Level> levels) {
    boolean numbers = column.numbers > 0 && column.words.count() == 0;
    boolean twoAndLoners =
        levels.stream().filter(level -> !isLone(level)).count() == 2
            && copies() >= ROWS_PER_CLASS * levels.size();
    for (Level level : levels) {
      boolean stray =
          (twoAndLoners && isLone(level)) || (numbers && Cells.isMissingNumber(level.name()));
      Occurrences first = column.firstRows.get(level.name());
      if (stray && levels.size() > 2 && first != null) {
        // --missing holds in every column, so it is no cure for a number.
        Message other =
            Message.of(
                DecimalMark.isNumber(level.name()) ? "" : ", or add --missing '{}'", level.name());
        first.refuse(
            log,
            name,
            "does not look like a class. If it is a slip or a row of units or totals, remove it{}. If it is a class, add --categorical '{}'.",
            other,
            name);
      }
    }
  }
}
