/**
 * What the Python package needs of the JVM: calls that can be stopped, local frames as DataFrames,
 * and results as JSON.
 */
package io.apbm.python.internal;
