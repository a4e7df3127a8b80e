package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.batch.ReadLog;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How often something was seen in a column, and where first. */
public final class Occurrences implements Serializable {

  private long count;
  private String text = "";
  private @Nullable Piece piece;
  private long line;

  /** Counts a cell, and says whether it is the first, which the caller then describes. */
  boolean add(Batch batch, int row) {
    if (count++ > 0) {
      return false;
    }
    piece = batch.piece();
    line = batch.lines()[row];
    return true;
  }

  void add(Batch batch, int row, ScalarColumn cells) {
    if (add(batch, row)) {
      text = cells.text(row);
    }
  }

  void describe(String cell) {
    text = cell;
  }

  void merge(Occurrences later) {
    if (count == 0) {
      piece = later.piece;
      line = later.line;
      text = later.text;
    }
    count += later.count;
  }

  public long count() {
    return count;
  }

  /** Such as "3 rows". */
  public String rows() {
    return Text.count(count, "row");
  }

  public String text() {
    return text;
  }

  public String place(ReadLog log) {
    return piece == null ? "" : log.place(piece, line);
  }

  /** If there are any, tells of their number and the first one's place. */
  public void note(ReadLog log, String template, List<Message> notices) {
    if (count > 0) {
      notices.add(Message.of(template, rows(), place(log)));
    }
  }

  /** Refuses the first cell, if there is one. The rest is as {@link Message#of} takes it. */
  public void refuse(ReadLog log, String column, String problem, Object... values) {
    Message fault = Message.of(problem, values);
    UsageException.refuseIf(count > 0, "{}, column '{}': '{}' {}", place(log), column, text, fault);
  }
}
