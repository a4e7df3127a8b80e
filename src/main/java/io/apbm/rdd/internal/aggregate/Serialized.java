package io.apbm.rdd.internal.aggregate;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import org.apache.commons.lang3.SerializationUtils;

/** Objects as bytes, which Spark can ship and cache with no class registered for Kryo. */
public final class Serialized {
  private Serialized() {}

  public static byte[] bytes(Serializable object) {
    return SerializationUtils.serialize(object);
  }

  /** Read here and not by a library, whose class loader would not see the job's jar. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T read(byte[] bytes) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException unreadable) {
      throw new IllegalStateException(unreadable);
    }
  }
}
