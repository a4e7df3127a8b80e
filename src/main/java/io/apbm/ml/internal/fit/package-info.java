/**
 * How it is minimised: the params in {@code Search}, the plan as the fit follows it, the stopping
 * rule, the checkpoints and the warnings. Start at {@code Fit}.
 */
package io.apbm.ml.internal.fit;
