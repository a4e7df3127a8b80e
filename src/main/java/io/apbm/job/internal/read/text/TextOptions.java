package io.apbm.job.internal.read.text;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of the text. What is null is detected.
 *
 * @param keepsEmptyRows whether a record of empty fields is a row
 */
public record TextOptions(
    @Nullable Character delimiter,
    @Nullable Boolean header,
    @Nullable Integer skipLines,
    int skipFooter,
    @Nullable String encoding,
    boolean keepsEmptyRows)
    implements Serializable {
  /** The lines at the top of a file from which its layout is told. */
  public static final int HEAD_LINES = 1000;
}
