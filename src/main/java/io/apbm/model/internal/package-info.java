/**
 * The one definition of a table's model, its file and its scorer, with no Spark. Start at {@code
 * Model}.
 */
package io.apbm.model.internal;
