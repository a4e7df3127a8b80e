package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.FitReport;
import io.apbm.optim.Progress;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Json;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/** The content of report.json. */
final class ReportJson {
  /** Params that say nothing about the fit, since training sets them itself. */
  private static final String INTERNAL = ".*Col|failOnNonConvergence";

  private ReportJson() {}

  static ObjectNode of(TrainingReport report) {
    FitReport fit = report.fit();
    ObjectNode json = Json.document();
    json.put("input", report.data().name()).put("rows", report.data().trainingRows());
    json.put("terms", report.data().schema().termCount());
    json.put("label", report.data().schema().label());
    json.set("classes", Json.tree(report.data().schema().classes()));
    json.put("termination", fit.termination().name()).put("converged", fit.converged());
    json.put("proven", fit.proven()).put("message", fit.message());
    json.put("objective", fit.objective());
    json.put("gapBound", finite(fit.gapBound().orElse(Double.NaN)));
    json.put("passes", fit.passes()).put("iterations", fit.iterations());
    json.put("seconds", fit.seconds()).put("metric", fit.metric());
    json.set("plans", Json.tree(fit.plans()));
    json.put("separable", fit.separable());
    json.set("warnings", Json.tree(fit.warnings()));
    json.set("notices", Json.tree(report.data().notes().all()));
    json.set("warningRecords", Json.tree(Notes.asRecords(report.warnings())));
    json.set("provenance", Json.tree(report.provenance()));
    addParams(json.putObject("params"), report.params());
    ArrayNode history = json.putArray("history");
    fit.history().forEach(pass -> addPass(history.addObject(), pass));
    json.set("passSummaries", Json.tree(fit.passSummaries()));
    json.set("columns", Json.tree(report.data().columns()));
    new CoefficientPrinter(report.coefficients()).addTo(json);
    report.tests().addTo(json);
    EffectTable.addTo(json, report.review(), report.data().schema().classes());
    if (report.path() != null) {
      report.path().addTo(json);
    }
    json.set("training", Json.tree(report.training()));
    if (report.heldOut() != null) {
      json.set("holdout", Json.tree(report.heldOut()));
    }
    return json;
  }

  private static void addParams(ObjectNode json, Params params) {
    for (Param<?> param : params.params()) {
      if (params.isDefined(param) && !param.name().matches(INTERNAL)) {
        Object value = params.getOrDefault(param);
        value = value instanceof Matrix matrix ? matrix.transpose().toArray() : value;
        json.set(
            param.name(), Json.tree(value instanceof Vector vector ? vector.toArray() : value));
      }
    }
  }

  private static void addPass(ObjectNode json, Progress pass) {
    json.put("pass", pass.pass()).put("iteration", pass.iteration());
    json.put("value", finite(pass.value())).put("gapBound", finite(pass.gapBound()));
    json.put("nullSteps", pass.nullSteps()).put("rho", finite(pass.rho()));
    json.put("seconds", pass.seconds());
  }

  /** JSON has no infinity. */
  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
