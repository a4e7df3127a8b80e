package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.optim.ProgressListener;

/** How a penalty is chosen. */
public sealed interface Tuning permits ByHoldout, ByFolds {
  /** How the blocks must be built, so that their rows can be set aside. */
  ReadOptions keyed(ReadOptions options, long seed);

  /** It puts its own strengths in place of the problem's. */
  FittedPath fit(LogisticProblem problem, TrainingInput input, ProgressListener listener);
}
