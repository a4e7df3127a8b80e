package io.apbm.optim.internal.stop;

/**
 * What a run keeps of each pass. Users see it as {@code Progress}, which explains the components.
 */
public record PassRecord(
    int pass,
    int iteration,
    double value,
    double gapBound,
    int nullSteps,
    double rho,
    double seconds) {}
