package io.apbm.ml.internal.quality;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** The log loss of several models on the same packed blocks. */
public final class LossTally implements Tally<Object[], LossTally> {
  private static final long serialVersionUID = 1;

  private final transient List<Scorer> scorers;
  private final transient Subset subset;
  private final double[] losses;
  private double weight;

  private LossTally(List<Classifier> models, Subset subset) {
    this.subset = subset;
    scorers = models.stream().map(Scorer::new).toList();
    losses = new double[models.size()];
  }

  /** The mean of each model, in one job. */
  public static double[] of(List<Classifier> models, JavaRDD<Object[]> blocks, Subset subset) {
    LossTally total = Tally.of(blocks, () -> new LossTally(models, subset));
    return Arrays.stream(total.losses).map(loss -> loss / total.weight).toArray();
  }

  @Override
  public void add(Object[] packed) {
    Block block = Block.unpack(packed);
    for (int row = 0; row < block.rows(); row++) {
      double own = block.tags().weight(row, subset);
      weight += own;
      for (int at = 0; own > 0 && at < losses.length; at++) {
        losses[at] -= own * EvaluationTally.score(block, row, scorers.get(at))[block.label(row)];
      }
    }
  }

  @Override
  public void merge(LossTally other) {
    Vec.addTo(losses, 1, other.losses);
    weight += other.weight;
  }
}
