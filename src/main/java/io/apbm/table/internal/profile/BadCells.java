package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Finds the rows that a model cannot score, by the faults for which a profile refuses a whole
 * table.
 *
 * @param inputs with their decimal marks
 * @param isLibsvm whether vectors may have any size
 * @param areMarksGuessed whether the marks are only those of training, so that a cell such as 1,234
 *     may be in doubt
 */
public record BadCells(
    List<Placed> inputs, MissingValues missing, boolean isLibsvm, boolean areMarksGuessed)
    implements Serializable {
  public static final BadCells NONE =
      new BadCells(List.of(), MissingValues.of(List.of()), false, false);

  /** In place of an input, for a row that has no bad cell. */
  public static final int SOUND = -1;

  /** For each row, the first input whose cell is bad. */
  public int[] of(Batch batch) {
    int[] found = new int[batch.rows()];
    Arrays.fill(found, SOUND);
    for (int at = inputs.size() - 1; at >= 0; at--) {
      IntPredicate isBad = test(inputs.get(at), batch);
      for (int row = 0; row < found.length; row++) {
        found[row] = isBad.test(row) ? at : found[row];
      }
    }
    return found;
  }

  /** What is wrong with a bad cell of this input. */
  public static String reasonOf(Input input) {
    String wanted =
        input instanceof Input.Vectors vectors
            ? "a vector of " + Text.count(vectors.size(), "finite number")
            : input instanceof Input.Times ? "a date or time" : "a finite number";
    return Text.quote(input.name()) + " cannot be read as " + wanted;
  }

  private IntPredicate test(Placed placed, Batch batch) {
    if (placed.input() instanceof Input.Vectors input) {
      VectorColumn cells = batch.vectors(placed.column());
      return row -> isBad(input, cells, row);
    }
    if (!(placed.input() instanceof Input.Numbers || placed.input() instanceof Input.Times)) {
      return row -> false;
    }
    ScalarColumn cells = batch.scalars(placed.column());
    boolean[] words = new boolean[cells.wordCount()];
    for (int index = 0; index < words.length; index++) {
      words[index] = isBad(placed.input(), Word.of(cells, index, missing));
    }
    return row ->
        cells.code(row) >= ScalarColumn.FIRST_WORD
            ? words[cells.code(row) - ScalarColumn.FIRST_WORD]
            : !missing.covers(cells.numbers()[row])
                && !Double.isFinite(
                    cells.numberAt(row, ((Input.Numbers) placed.input()).decimal(), missing));
  }

  private boolean isBad(Input input, Word word) {
    if (word.kind() == Word.Kind.MISSING || word.kind() == Word.Kind.PLACEHOLDER) {
      return false;
    }
    if (input instanceof Input.Numbers numbers) {
      boolean isAmbiguous = word.point() < word.comma() || word.point() > word.comma();
      return !Double.isFinite(numbers.decimal() == DecimalMark.POINT ? word.point() : word.comma())
          || (areMarksGuessed && isAmbiguous && numbers.markOf(word.text()) != numbers.decimal());
    }
    return Double.isNaN(TimeProfile.secondsOf(word, ((Input.Times) input).order()));
  }

  private boolean isBad(Input.Vectors input, VectorColumn cells, int row) {
    boolean hasShape =
        isLibsvm
            ? cells.entries(row) == 0 || cells.index(row, 0) >= input.firstIndex()
            : cells.sizes()[row] == input.size();
    return !hasShape
        || !Arrays.stream(cells.values(), cells.valueStarts()[row], cells.valueStarts()[row + 1])
            .allMatch(Double::isFinite);
  }
}
