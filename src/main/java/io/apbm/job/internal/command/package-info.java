/**
 * The commands {@code train}, {@code predict}, {@code evaluate} and {@code export}. Each parses its
 * flags, opens the input, calls the table layer and writes the output.
 */
package io.apbm.job.internal.command;
