package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Sample;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random data under random params, against MLlib. Set apbm.test.draws for a longer search. */
@Tag("journey")
class DifferentialTest {
  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("apbm.test.draws", 14));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theObjectiveIsNoWorseThanTightlyConvergedMllibs(long seed) {
    Random random = new Random(7919 * seed + 1);
    int classes = random.nextInt(3) == 0 ? 3 + random.nextInt(2) : 2;
    int columns = 1 + random.nextInt(7);
    Sample sample =
        Sample.random(seed, 150 + random.nextInt(200), columns, classes, pick(random, 0.3, 1));
    boolean weighted = random.nextBoolean();
    if (weighted) {
      sample =
          sample.weighted(
              random.doubles(sample.labels().length, -0.2, 3).map(w -> Math.max(0, w)).toArray());
    }
    if (random.nextInt(4) == 0) {
      double constant = pick(random, 0, 2.5);
      sample = sample.repeating(0).withColumn(columns++, value -> constant);
    }
    if (random.nextInt(4) == 0) {
      sample = sample.repeating(0);
      columns++;
    }
    boolean multinomial = classes > 2 || random.nextInt(4) == 0;
    LogisticRegression peer =
        new LogisticRegression()
            .setFamily(multinomial ? "multinomial" : "auto")
            .setRegParam(pick(random, 0, 1e-4, 1e-2, 0.3))
            .setElasticNetParam(pick(random, 0, 0, 0.4, 1))
            .setFitIntercept(random.nextInt(4) > 0)
            .setStandardization(random.nextBoolean())
            .setAggregationDepth(2 + random.nextInt(2))
            .setMaxBlockSizeInMB(pick(random, 0, 0.001))
            .setWeightCol(weighted ? "w" : "");
    if (random.nextInt(3) == 0) {
      bound(peer.setElasticNetParam(0), multinomial ? classes : 1, columns, random);
    }
    Dataset<Row> data = sample.frame(1 + random.nextInt(2), random.nextBoolean());
    ApbmLogisticRegression ours = peer.copyValues(new ApbmLogisticRegression(), ParamMap.empty());
    ours.setCertify(random.nextBoolean());

    LogisticRegressionModel model = ours.fit(data);
    LogisticRegressionModel expected = peer.setTol(1e-12).setMaxIter(300).fit(data);

    FitReport report = FitReport.of(model);
    double reached = sample.objective(model);
    double peers = sample.objective(expected);
    assertThat(report.converged()).as(report.toString()).isTrue();
    assertThat(report.objective()).isCloseTo(reached, within(1e-11));
    assertThat(reached).isLessThanOrEqualTo(peers * (1 + 1e-6));
    assertThat(report.proven()).as(report.toString()).isTrue();
    assertThat(report.history()).allMatch(pass -> pass.value() - pass.gapBound() <= peers + 1e-13);
    if (ours.getCertify()) {
      assertThat(report.gapBound().getAsDouble()).isLessThanOrEqualTo(1e-6 * reached);
    }
    assertThat(model.numClasses()).isEqualTo(expected.numClasses());
    assertWithinBounds(model, peer);
  }

  private static double pick(Random random, double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** Coefficient bounds include 0, since MLlib ignores any that do not on a constant column. */
  private static void bound(
      LogisticRegression peer, int coefficientRows, int columns, Random random) {
    double none = Double.POSITIVE_INFINITY;
    double[] lower = new double[coefficientRows * columns];
    double[] upper = new double[coefficientRows * columns];
    Arrays.setAll(lower, j -> -pick(random, 0, 0.1, 2, none));
    Arrays.setAll(upper, j -> pick(random, 0.05, 1, none));
    peer.setLowerBoundsOnCoefficients(Matrices.dense(coefficientRows, columns, lower));
    peer.setUpperBoundsOnCoefficients(Matrices.dense(coefficientRows, columns, upper));
    if (peer.getFitIntercept() && random.nextBoolean()) {
      double[] least = new double[coefficientRows];
      Arrays.setAll(least, k -> pick(random, -none, -5, 0.5));
      peer.setLowerBoundsOnIntercepts(Vectors.dense(least));
      peer.setUpperBoundsOnIntercepts(
          Vectors.dense(random.doubles(coefficientRows, 0.5, 1).toArray()));
    }
  }

  private static void assertWithinBounds(LogisticRegressionModel model, LogisticRegression peer) {
    double[] coefficients = model.coefficientMatrix().toArray();
    for (int j = 0; j < coefficients.length && peer.usingBoundConstrainedOptimization(); j++) {
      assertThat(coefficients[j])
          .isBetween(
              peer.getLowerBoundsOnCoefficients().toArray()[j],
              peer.getUpperBoundsOnCoefficients().toArray()[j]);
    }
    for (int k = 0;
        k < model.interceptVector().size() && peer.isSet(peer.lowerBoundsOnIntercepts());
        k++) {
      assertThat(model.interceptVector().apply(k))
          .isBetween(
              peer.getLowerBoundsOnIntercepts().apply(k),
              peer.getUpperBoundsOnIntercepts().apply(k));
    }
  }
}
