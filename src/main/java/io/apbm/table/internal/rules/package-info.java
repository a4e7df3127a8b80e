/**
 * Decides on the driver what each column is, and refuses bad cells by their line: {@code
 * SchemaFinder} in training, {@code SchemaMatcher} in scoring.
 */
package io.apbm.table.internal.rules;
