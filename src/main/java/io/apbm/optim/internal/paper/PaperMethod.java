package io.apbm.optim.internal.paper;

/** The methods that the paper compares. */
public enum PaperMethod {
  APBM,
  PBM,
  AGD
}
