/** What each column is, as that is stored with a model, and as a stock pipeline. */
package io.apbm.table.internal.schema;
