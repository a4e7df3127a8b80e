package io.apbm.model.internal;

import java.util.Map;

/**
 * A trained model of a table: score = intercept + the sum of its effects. Every route of scoring,
 * and every report, derives from this.
 *
 * @param params of the training, as MLlib's model shows and encodes them
 */
public record Model(Schema schema, Classifier classifier, Map<String, String> params) {
  public boolean hasIntercept() {
    return !"false".equals(params.get("fitIntercept"));
  }
}
