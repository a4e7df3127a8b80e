/** The model folder and JSON files, on Hadoop's file systems, written whole or not at all. */
package io.apbm.table.internal.store;
