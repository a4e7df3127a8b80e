package io.apbm.table.internal.batch;

import java.io.Serializable;

/** What a reader met in a piece besides its rows. Those of several batches add up. */
public final class Remarks implements Serializable {

  /** The lines of the piece so far, data or not. */
  public long lines;

  /** The one that holds the piece. */
  public int partition;

  /** Blank lines, comments and repeats of the header. */
  public long skipped;

  public long titleLines;
  public long footerLines;

  /** Lines that were not UTF-8, and were read as windows-1252. */
  public long recoded;

  public long firstRecoded;

  /** Whether the piece ends inside quotes, so that the next one would start in mid-row. */
  public boolean endsInQuotes;

  /** What is wrong with the row at which the piece was given up; empty if it was not. */
  public String fault = "";

  public long faultLine;

  void add(Remarks other) {
    lines = Math.max(lines, other.lines);
    partition = other.partition;
    skipped += other.skipped;
    titleLines += other.titleLines;
    footerLines += other.footerLines;
    firstRecoded = recoded > 0 ? firstRecoded : other.firstRecoded;
    recoded += other.recoded;
    endsInQuotes |= other.endsInQuotes;
    if (fault.isEmpty()) {
      fault = other.fault;
      faultLine = other.faultLine;
    }
  }
}
