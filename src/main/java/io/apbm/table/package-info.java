/**
 * From a DataFrame of raw columns to a stock pipeline and its reports. Start at {@link
 * io.apbm.table.TableLogisticRegression}.
 */
package io.apbm.table;
