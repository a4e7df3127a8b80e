/**
 * Files on Hadoop's file systems: those of an input, the model folder, and outputs that are written
 * whole or not at all.
 */
package io.apbm.table.internal.store;
