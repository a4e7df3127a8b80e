/** The command {@code bench}. Each kind of race is a {@code Measure}. */
package io.apbm.tools.internal.bench;
