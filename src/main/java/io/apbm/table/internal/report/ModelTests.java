package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.Inference;
import io.apbm.ml.internal.inference.Maximum;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import io.apbm.table.internal.review.Review;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Json;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a model as a whole, and of each whole column.
 *
 * @param criteria null where a penalty leaves the degrees of freedom unknown
 * @param errors what the standard errors rest on: model, robust or clustered
 * @param clusters 0 unless they are clustered
 */
public record ModelTests(
    @Nullable Criteria criteria, List<Maximum.GroupTest> columns, String errors, long clusters) {
  /** With fewer, the sandwich is known to be too narrow. */
  private static final int FEW_CLUSTERS = 40;

  private static final int MOST_PRINTED = 40;
  private static final int MOST_ON_A_PAGE = 1000;

  /** The null deviance is null for a model of effects. */
  public record Criteria(
      double deviance,
      @Nullable Double nullDeviance,
      double degreesOfFreedom,
      double aic,
      double bic) {
    static Criteria of(
        double deviance, @Nullable Double nullDeviance, double freedom, double weight) {
      return new Criteria(
          deviance,
          nullDeviance,
          freedom,
          deviance + 2 * freedom,
          deviance + Math.log(weight) * freedom);
    }
  }

  public static ModelTests of(Inference inference, boolean clustered) {
    return BlockTraining.maximumOf(inference)
        .map(
            found ->
                new ModelTests(
                    Criteria.of(
                        found.deviance(), found.nullDeviance(), found.parameters(), found.weight()),
                    found.tests(),
                    clustered ? "clustered" : found.units() > 0 ? "robust" : "model",
                    clustered ? found.units() : 0))
        .orElse(new ModelTests(null, List.of(), "model", 0));
  }

  /**
   * Of curves and pairs. They get no p-values, which would ignore that the same rows chose their
   * smoothness.
   */
  public static ModelTests of(Review review, Evaluation training) {
    double freedom =
        training.confusion().length
            - 1
            + review.effects().stream().mapToDouble(EffectView::freedom).sum();
    return new ModelTests(
        Criteria.of(2 * training.weight() * training.logLoss(), null, freedom, training.weight()),
        List.of(),
        "model",
        0);
  }

  public void warn(Notes notes) {
    if (clusters > 0 && clusters < FEW_CLUSTERS) {
      notes.warn(
          Concern.Kind.FEW_CLUSTERS.alone().at((double) clusters),
          "With only {}, the standard errors are likely too small.",
          Text.count(clusters, "cluster"));
    }
  }

  private List<String> sentences() {
    if (criteria == null) {
      return List.of();
    }
    String figures =
        criteria.nullDeviance() == null
            ? "Deviance %s on %s effective degrees of freedom, AIC %s"
                .formatted(
                    Text.number(criteria.deviance(), 8),
                    Text.number(criteria.degreesOfFreedom(), 4),
                    Text.number(criteria.aic(), 8))
            : "Null deviance " + Text.number(criteria.nullDeviance(), 8);
    String basis =
        switch (errors) {
          case "clustered" ->
              " The standard errors and tests allow for " + Text.count(clusters, "cluster") + ".";
          case "robust" -> " The standard errors and tests are robust (HC0).";
          default -> "";
        };
    return List.of(figures + ", BIC " + Text.number(criteria.bic(), 8) + "." + basis);
  }

  /** A column with one term would only repeat that term's own test. */
  private List<List<String>> cells(int most) {
    Stream<List<String>> rows =
        columns.stream()
            .filter(test -> test.freedom() > 1)
            .limit(most)
            .map(
                test ->
                    List.of(
                        test.name(),
                        Text.number(test.chiSquared(), 5),
                        "" + test.freedom(),
                        Text.number(test.pValue(), 4)));
    return Stream.concat(
            Stream.of(List.of("column", "Wald chi-squared", "degrees of freedom", "p")), rows)
        .toList();
  }

  List<String> lines() {
    List<List<String>> cells = cells(MOST_PRINTED);
    return ListUtils.union(sentences(), cells.size() > 1 ? Summary.aligned(cells) : List.of());
  }

  void drawOn(Html page) {
    sentences().forEach(sentence -> page.element("p", sentence));
    if (cells(1).size() > 1) {
      page.element("p", "Whether a column with several terms matters as a whole:");
      page.table(1, cells(MOST_ON_A_PAGE));
    }
  }

  void addTo(ObjectNode report) {

    if (criteria != null) {
      report.set("criteria", Json.tree(criteria));
    }
    ((ObjectNode) report.path("inference")).put("errors", errors).put("clusters", clusters);
    ArrayNode rows = report.putArray(EffectTable.COLUMN_TESTS.key());
    columns.forEach(
        test ->
            rows.addObject()
                .put("column", test.name())
                .put("chi_squared", ReportJson.finite(test.chiSquared()))
                .put("degrees_of_freedom", test.freedom())
                .put("p_value", ReportJson.finite(test.pValue())));
  }
}
