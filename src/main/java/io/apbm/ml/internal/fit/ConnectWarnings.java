package io.apbm.ml.internal.fit;

import java.util.List;
import org.apache.spark.ml.Estimator;

/**
 * Hands warnings to the Spark Connect client that asked for a fit, which never sees the server's
 * log. It uses reflection, since the buffer is a Scala collection that older Sparks do not have.
 */
final class ConnectWarnings {
  private ConnectWarnings() {}

  static void send(List<String> warnings) {
    if (warnings.isEmpty()) {
      return;
    }
    try {
      Class<?> utils =
          Class.forName(
              "org.apache.spark.ml.EstimatorUtils$", true, Estimator.class.getClassLoader());
      // The server sets it for the thread that runs a client's fit.
      Object buffer =
          ((ThreadLocal<?>)
                  utils
                      .getMethod("warningMessagesBuffer")
                      .invoke(utils.getField("MODULE$").get(null)))
              .get();
      if (buffer != null) {
        for (String warning : warnings) {
          buffer.getClass().getMethod("addOne", Object.class).invoke(buffer, warning);
        }
      }
    } catch (ReflectiveOperationException olderSpark) {
      // The log has them.
    }
  }
}
