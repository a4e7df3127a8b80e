/** What every kind of effect is, and is given. Start at {@code Effect}. */
package io.apbm.model.internal.effect;
