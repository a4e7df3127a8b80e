package io.apbm.connect.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.internal.input.TextParams;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Progress;
import io.apbm.python.internal.LocalRows;
import io.apbm.python.internal.TableCalls;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.train.Watcher;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.feature.CountVectorizerModel;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Carries a request of Python's through Spark Connect, as a fit, since that is a command and so
 * runs once. A client may read only some attributes of MLlib's own models, so the answer is the
 * vocabulary of a stock model. Nothing stays on the server.
 */
public final class RequestEstimator extends Estimator<CountVectorizerModel> {
  private static final long serialVersionUID = 1L;

  /** The server may save the model, and a saved word has at most 65,535 bytes. */
  private static final int LONGEST_WORD = 16_000;

  /** Connect's messages hold 128 MB. */
  private static final int LONGEST_ANSWER = 120_000_000;

  private final String uid;
  private final Param<String> request;

  /** The service loader insists on this constructor. */
  public RequestEstimator() {
    this(Identifiable.randomUID("apbmrequest"));
  }

  public RequestEstimator(String uid) {
    this.uid = uid;
    request = TextParams.of(uid, "request", "What is asked, as JSON.");
  }

  /** The request, the state of the fit that it is about, and any views that hold local frames. */
  private record Envelope(String request, @Nullable String state, List<String> views) {}

  @Override
  public CountVectorizerModel fit(Dataset<?> dataset) {
    String answer =
        Spelling.KEYWORDS.explaining(
            () -> answer(Json.parse(getOrDefault(request), Envelope.class), dataset));
    String[] words =
        IntStream.iterate(0, at -> at < answer.length(), at -> at + LONGEST_WORD)
            .mapToObj(at -> StringUtils.substring(answer, at, at + LONGEST_WORD))
            .toArray(String[]::new);
    return new CountVectorizerModel(uid, words);
  }

  private static String answer(Envelope asked, Dataset<?> dataset) throws IOException {
    asked
        .views()
        .forEach(
            view ->
                LocalRows.unpacked(dataset.sparkSession().table(view))
                    .createOrReplaceTempView(view));
    TableCalls fit = asked.state() == null ? new TableCalls() : TableCalls.restored(asked.state());
    Listener listener = new Listener(new ArrayList<>());
    TableCalls.Reply reply = fit.answer(asked.request(), LocalRows.unpacked(dataset), listener);
    var json =
        (ObjectNode)
            Json.tree(
                Map.of(
                    "result",
                    reply.result(),
                    "notices",
                    reply.notices(),
                    "warnings",
                    reply.warnings(),
                    "lines",
                    listener.lines()));
    json.put("state", reply.fit() == null ? null : reply.fit().state());
    // As ASCII, so that no word ends within a letter.
    String answer =
        JsonMapper.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .build()
            .writeValueAsString(json);
    refuseIf(
        answer.length() > LONGEST_ANSWER,
        "The answer is over Spark Connect's limit of 120 MB. Score a local frame in parts, and train so large a model with spark-submit.");
    return answer;
  }

  /** Connect cancels a call by interrupting its thread. */
  private record Listener(List<String> lines) implements Watcher {
    @Override
    public void onStep(String name) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("The fit was interrupted.");
      }
    }

    @Override
    public void onRead(List<String> told) {
      told.stream().map(Text::printable).forEach(lines::add);
    }

    @Override
    public void onPass(Progress pass) {
      onStep("");
    }
  }

  @Override
  public Param<?>[] params() {
    return new Param<?>[] {request};
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return schema;
  }

  @Override
  public RequestEstimator copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
