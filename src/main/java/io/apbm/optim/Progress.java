package io.apbm.optim;

import java.io.Serializable;

/**
 * Where a minimisation stands after one pass, which is one look at the objective.
 *
 * @param pass counted from 1
 * @param iteration the outer step that the pass belongs to, or 0 at the starting point
 * @param value the lowest objective so far
 * @param gapBound a proven upper bound on the value less the optimal value; infinite if none is
 *     known
 * @param nullSteps the trial points refused before this pass
 * @param rho the weight of the proximal term that gave the trial point, or 0 at a centre
 * @param seconds since the first pass began
 */
public record Progress(
    int pass,
    int iteration,
    double value,
    double gapBound,
    int nullSteps,
    double rho,
    double seconds)
    implements Serializable {}
