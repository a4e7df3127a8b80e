package io.apbm.table.internal.batch;

import io.apbm.model.internal.cell.DecimalMark;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user says of the cells.
 *
 * @param decimal null to detect it
 * @param missing spellings of a missing value, beyond the usual ones
 */
public record CellFormat(@Nullable DecimalMark decimal, List<String> missing) {}
