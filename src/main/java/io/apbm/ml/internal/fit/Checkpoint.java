package io.apbm.ml.internal.fit;

import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.paper.Momentum;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.PassRecord;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * A fit's state and its stored form, which docs/formats.md describes.
 *
 * @param identity the data and params of the fit, by name
 */
record Checkpoint(Map<String, String> identity, State state) {
  private static final int MAGIC = 0x4150424D;
  private static final int VERSION = 1;

  /** Pairs only speed a resumed fit up, so a large model keeps just the newest, or none. */
  private static final int MOST_PAIR_NUMBERS = 1 << 22;

  byte[] encode() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeInt(MAGIC);
    out.writeInt(VERSION);
    out.writeInt(identity.size());
    for (Map.Entry<String, String> entry : identity.entrySet()) {
      out.writeUTF(entry.getKey());
      out.writeUTF(entry.getValue());
    }
    out.writeInt(state.iterations());
    out.writeDouble(state.momentum().total());
    write(out, state.momentum().x());
    write(out, state.momentum().z());
    write(out, state.best());
    out.writeInt(state.history().size());
    for (PassRecord pass : state.history()) {
      out.writeInt(pass.iteration());
      out.writeDouble(pass.value());
      out.writeDouble(pass.gapBound());
      out.writeInt(pass.nullSteps());
      out.writeDouble(pass.rho());
      out.writeDouble(pass.seconds());
    }
    List<SecantPair> pairs = state.pairs();
    int kept = Math.min(pairs.size(), MOST_PAIR_NUMBERS / (2 * state.best().length + 1));
    out.writeInt(kept);
    for (SecantPair pair : pairs.subList(pairs.size() - kept, pairs.size())) {
      write(out, pair.step());
      write(out, pair.change());
    }
    out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
    return bytes.toByteArray();
  }

  /** Throws IOException for a damaged file, and IllegalArgumentException for a later version. */
  static Checkpoint decode(byte[] bytes) throws IOException {
    int end = bytes.length - Integer.BYTES;
    if (end < 8 || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes, end)) {
      throw new StreamCorruptedException("its checksum does not match");
    }
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    if (in.readInt() != MAGIC) {
      throw new StreamCorruptedException("it is not a checkpoint");
    }
    int version = in.readInt();
    if (version != VERSION) {
      throw new IllegalArgumentException(
          "The checkpoint has format version " + version + ", which needs a later spark-apbm.");
    }
    Map<String, String> identity = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      identity.put(in.readUTF(), in.readUTF());
    }
    int iterations = in.readInt();
    double total = in.readDouble();
    Momentum momentum = new Momentum(read(in), read(in), total);
    double[] best = read(in);
    List<PassRecord> history = new ArrayList<>();
    for (int pass = 1, passes = in.readInt(); pass <= passes; pass++) {
      history.add(
          new PassRecord(
              pass,
              in.readInt(),
              in.readDouble(),
              in.readDouble(),
              in.readInt(),
              in.readDouble(),
              in.readDouble()));
    }
    List<SecantPair> pairs = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      pairs.add(SecantPair.of(read(in), read(in)));
    }
    return new Checkpoint(identity, new State(momentum, best, iterations, history, pairs));
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  private static void write(DataOutputStream out, double[] vector) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(Double.BYTES * vector.length);
    buffer.asDoubleBuffer().put(vector);
    out.writeInt(vector.length);
    out.write(buffer.array());
  }

  private static double[] read(DataInputStream in) throws IOException {
    double[] vector = new double[in.readInt()];
    ByteBuffer.wrap(in.readNBytes(Double.BYTES * vector.length)).asDoubleBuffer().get(vector);
    return vector;
  }
}
