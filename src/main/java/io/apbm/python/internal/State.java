package io.apbm.python.internal;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.ModelReader;
import io.apbm.model.internal.effect.Kind;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.TrainedModel;
import java.io.IOException;
import java.util.Map;

/** What a pickle holds, and a client of Spark Connect: the model's file, and the reports. */
record State(String model, Reports reports) {
  static String write(TrainedModel fit) throws IOException {
    return Json.tree(new State(fileOf(fit.model()), fit.reports())).toString();
  }

  static TrainedModel read(String text) throws IOException {
    State state = Json.parse(text, State.class);
    return TrainedModel.stored(modelIn(state.model()), state.reports());
  }

  static String fileOf(Model model) throws IOException {
    return new ModelFile(Kind.installed()).write(model, Map.of());
  }

  static Model modelIn(String file) throws IOException {
    return new ModelReader(Kind.installed()).read(Json.parse(file, Map.class));
  }
}
