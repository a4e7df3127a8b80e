/** PNG plots for {@code bench} and {@code paper}. */
package io.apbm.tools.internal.plot;
