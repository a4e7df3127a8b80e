package io.apbm.rdd.internal.data;

/** Which of the cached rows a job looks at. */
public enum Subset {
  ALL,
  TRAINING,
  HELD_OUT
}
