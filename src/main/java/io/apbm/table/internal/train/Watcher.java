package io.apbm.table.internal.train;

import io.apbm.optim.ProgressListener;
import java.util.List;

/** Hears how a training goes. It may throw to end it. */
public interface Watcher extends ProgressListener {
  /** A long step begins, such as "Reading the input". It ends with the next step or pass. */
  void onStep(String name);

  /** The table has been read. The lines say how, and what was dropped or changed. */
  void onRead(List<String> lines);
}
