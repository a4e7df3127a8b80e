package io.apbm.ml.internal.inference;

import io.apbm.model.internal.message.Message;

/** The reason why standard errors would mislead. */
public final class NoInference extends Exception {
  private static final long serialVersionUID = 1L;

  private final Message reason;

  /** As {@link Message#of} takes a template. */
  public NoInference(String reason) {
    super(reason);
    this.reason = Message.of(reason);
  }

  public Message reason() {
    return reason;
  }
}
