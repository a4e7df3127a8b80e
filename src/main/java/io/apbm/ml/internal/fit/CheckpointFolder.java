package io.apbm.ml.internal.fit;

import io.apbm.optim.internal.run.State;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StreamCorruptedException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The last two checkpoints of one fit, in a folder of any Hadoop file system. */
public final class CheckpointFolder {
  private static final Logger LOG = LoggerFactory.getLogger(CheckpointFolder.class);
  private static final String NAME = "step-\\d{10}\\.apbm";

  private final Path folder;
  private final Configuration configuration;
  private final Map<String, String> identity;

  /** The identity names the data and params of the fit. */
  public CheckpointFolder(
      String folder, Configuration configuration, Map<String, String> identity) {
    this.folder = new Path(folder);
    this.configuration = configuration;
    this.identity = identity;
  }

  /** The state in the newest checkpoint that is whole. One of another fit is refused. */
  public Optional<State> latest(Consumer<String> warnings) {
    try {
      FileSystem files = folder.getFileSystem(configuration);
      if (!files.mkdirs(folder)) {
        throw new IOException("it cannot be created");
      }
      for (Path file : newestFirst(files)) {
        Optional<Checkpoint> checkpoint = read(files, file, warnings);
        if (checkpoint.isPresent()) {
          refuseOthers(checkpoint.get());
          LOG.info("Resuming from {}", file);
          return Optional.of(checkpoint.get().state());
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "The checkpoint folder " + folder + " cannot be used: " + e.getMessage(), e);
    }
  }

  /**
   * Passes over a damaged file only. Any other error may pass, and must not cost the checkpoint.
   */
  private static Optional<Checkpoint> read(FileSystem files, Path file, Consumer<String> warnings)
      throws IOException {
    try (InputStream in = files.open(file)) {
      return Optional.of(Checkpoint.decode(in.readAllBytes()));
    } catch (StreamCorruptedException | ChecksumException | EOFException e) {
      warnings.accept(
          "The checkpoint " + file + " is damaged and was passed over: " + e.getMessage());
      return Optional.empty();
    }
  }

  private void refuseOthers(Checkpoint checkpoint) {
    Set<String> names = new LinkedHashSet<>(identity.keySet());
    names.addAll(checkpoint.identity().keySet());
    for (String name : names) {
      String stored = checkpoint.identity().getOrDefault(name, "unset");
      String value = identity.getOrDefault(name, "unset");
      if (!value.equals(stored)) {
        throw new IllegalArgumentException(
            ("The checkpoint in %s belongs to a fit of other data or params: it has %s %s, and"
                    + " this fit has %s. Use another checkpoint folder, or empty that one.")
                .formatted(folder, name, stored, value));
      }
    }
  }

  /** Writes under another name and renames, so that a reader never sees half of a file. */
  public void write(State state) {
    Path target =
        new Path(folder, String.format(Locale.ROOT, "step-%010d.apbm", state.iterations()));
    Path partial = new Path(folder, "writing.tmp");
    try {
      FileSystem files = folder.getFileSystem(configuration);
      try (OutputStream out = files.create(partial, true)) {
        out.write(new Checkpoint(identity, state).encode());
      }
      // All but the step before: older ones, and damaged ones that this fit has fallen back from.
      List<Path> stale = new ArrayList<>(newestFirst(files));
      stale.stream()
          .filter(file -> file.getName().compareTo(target.getName()) < 0)
          .findFirst()
          .ifPresent(stale::remove);
      for (Path file : stale) {
        files.delete(file, false);
      }
      if (!files.rename(partial, target)) {
        throw new IOException("it could not be renamed into place");
      }
    } catch (IOException e) {
      throw new UncheckedIOException("The checkpoint " + target + " could not be written", e);
    }
  }

  private List<Path> newestFirst(FileSystem files) throws IOException {
    return Arrays.stream(files.listStatus(folder, path -> path.getName().matches(NAME)))
        .map(FileStatus::getPath)
        .sorted(Comparator.comparing(Path::getName).reversed())
        .toList();
  }
}
