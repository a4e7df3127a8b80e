package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.data.Subset;
import java.io.Serializable;

/**
 * The rows that count at one point of a pass.
 *
 * @param total what their weights are divided by
 */
public record Weighting(Subset subset, double total) implements Serializable {}
