/**
 * Fits curves and pairs: their bases, their strengths by marginal likelihood, the search for pairs,
 * and the bands.
 */
package io.apbm.ml.internal.additive;
