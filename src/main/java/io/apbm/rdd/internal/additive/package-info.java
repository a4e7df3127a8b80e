/** Passes over rows that hold positions among nodes, for a model of curves and pairs. */
package io.apbm.rdd.internal.additive;
