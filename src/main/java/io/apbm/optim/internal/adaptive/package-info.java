/**
 * Where the default method departs from the paper: its working sets, and its rules for rho and for
 * dropping momentum. A new rule implements {@code RhoRule} or {@code Restart}, and {@code
 * MethodChoice} picks it.
 */
package io.apbm.optim.internal.adaptive;
