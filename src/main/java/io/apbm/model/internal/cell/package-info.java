/** From raw cells to numbers, levels and vectors. Start at {@code Input}. */
package io.apbm.model.internal.cell;
