/**
 * The model folder and the JSON files, on any of Hadoop's file systems, written whole or not at
 * all.
 */
package io.apbm.table.internal.store;
