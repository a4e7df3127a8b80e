package io.apbm.optim.internal.model;

import java.util.List;

/** The under-estimator of f in ProxDescent: the maximum of a few cuts, kept to Assumption 1. */
public interface BundleModel {
  /** The closed form where it applies, else the general model of that size. */
  static BundleModel ofSize(int size, Penalty penalty) {
    return size == 2 && penalty.isNone() ? new TwoCutModel() : new MultiCutModel(size);
  }

  /** Begins an outer step: the model now holds the centre's cut. */
  void moveTo(Cut centre);

  /** The minimiser of the model plus the proximal term. */
  Trial minimise(ProximalTerm term);

  /** Takes a new cut, and stays above the aggregate of the last trial. */
  void add(Cut cut);

  List<Cut> cuts();
}
