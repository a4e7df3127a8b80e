package io.apbm.rdd.internal.aggregate;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * What travels between the driver and the tasks: an {@code Object[]} of primitive arrays and
 * strings. Java's serialiser writes numbers one at a time, so long arrays are encoded as bytes.
 */
final class Payload {
  private static final int LONG_ARRAY = 1024;

  /** Beyond this, an array's bytes do not fit in one. */
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE / Double.BYTES - 2;

  private Payload() {}

  /** The size of the numbers in the parts. */
  static long bytesOf(Object[] parts) {
    long bytes = 0;
    for (Object part : parts) {
      if (part.getClass().isArray()) {
        bytes +=
            (part instanceof byte[] ? 1L : part instanceof int[] ? 4L : 8L) * Array.getLength(part);
      }
    }
    return bytes;
  }

  /** An encoded array ends in one more byte, which is the width of its numbers. */
  static Object[] encode(Object[] parts) {
    Object[] encoded = parts.clone();
    for (int i = 0; i < parts.length; i++) {
      if (parts[i] instanceof double[] doubles && isWorthEncoding(doubles.length)) {
        byte[] bytes = allocate(doubles.length, Double.BYTES);
        view(bytes).asDoubleBuffer().put(doubles);
        encoded[i] = bytes;
      } else if (parts[i] instanceof int[] ints && isWorthEncoding(ints.length)) {
        byte[] bytes = allocate(ints.length, Integer.BYTES);
        view(bytes).asIntBuffer().put(ints);
        encoded[i] = bytes;
      }
    }
    return encoded;
  }

  private static boolean isWorthEncoding(int length) {
    return length >= LONG_ARRAY && length <= LONGEST_ARRAY;
  }

  private static byte[] allocate(int length, int width) {
    byte[] bytes = new byte[length * width + 1];
    bytes[length * width] = (byte) width;
    return bytes;
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static Object[] decode(Object[] encoded) {
    Object[] parts = encoded.clone();
    for (int i = 0; i < parts.length; i++) {
      if (encoded[i] instanceof byte[] bytes) {
        ByteBuffer buffer = view(bytes);
        if (bytes[bytes.length - 1] == Double.BYTES) {
          double[] doubles = new double[bytes.length / Double.BYTES];
          buffer.asDoubleBuffer().get(doubles);
          parts[i] = doubles;
        } else {
          int[] ints = new int[bytes.length / Integer.BYTES];
          buffer.asIntBuffer().get(ints);
          parts[i] = ints;
        }
      }
    }
    return parts;
  }
}
