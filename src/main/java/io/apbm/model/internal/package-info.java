/** The one definition of a table's model, its file and its scorer, with no Spark. */
package io.apbm.model.internal;
