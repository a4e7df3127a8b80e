package io.apbm.table.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;

/** A qualified path on any of Hadoop's file systems. */
public record Location(FileSystem fileSystem, Path path) {

  public static Location of(String name, Configuration hadoop) {
    try {
      Path path = new Path(name);
      FileSystem system = path.getFileSystem(hadoop);
      if (system instanceof LocalFileSystem local) {
        // The raw system neither writes .crc files nor refuses a file that was edited since.
        system = local.getRawFileSystem();
      }
      return new Location(system, system.makeQualified(path));
    } catch (IOException | RuntimeException refused) {
      throw new UsageException(
          "Cannot use the path '" + name + "': " + Text.firstLine(refused), refused);
    }
  }

  public Location child(String name) {
    return new Location(fileSystem, new Path(path, new Path(null, null, "./" + name)));
  }

  public Location parent() {
    return path.isRoot() ? this : new Location(fileSystem, path.getParent());
  }

  public String name() {
    return path.getName();
  }

  public boolean exists() throws IOException {
    return fileSystem.exists(path);
  }

  public boolean isFolder() throws IOException {
    return exists() && fileSystem.getFileStatus(path).isDirectory();
  }

  public List<String> childNames() throws IOException {
    return Stream.of(fileSystem.listStatus(path))
        .map(at -> at.getPath().getName())
        .sorted()
        .toList();
  }

  /** The same place with symbolic links followed. */
  public Location resolved() throws IOException {
    if (!isLocal()) {
      return this;
    }
    String real = localFile().getCanonicalPath();
    return new Location(fileSystem, fileSystem.makeQualified(new Path(null, null, real)));
  }

  /** Whether the other is this place or lies below it. */
  public boolean contains(Location other) throws IOException {
    String folder = resolved().uri().replaceFirst("/?$", "/");
    return (other.resolved().uri() + "/").startsWith(folder);
  }

  public InputStream open() throws IOException {
    return fileSystem.open(path);
  }

  byte[] bytes() throws IOException {
    try (InputStream in = open()) {
      return in.readAllBytes();
    }
  }

  public String read() throws IOException {
    return new String(bytes(), UTF_8);
  }

  public void write(String text) throws IOException {
    write(text.getBytes(UTF_8));
  }

  public void write(byte[] content) throws IOException {
    try (OutputStream out = fileSystem.create(path)) {
      out.write(content);
    }
  }

  public void moveTo(Location target) throws IOException {
    if (!fileSystem.rename(path, target.path)) {
      throw new IOException("Cannot move " + this + " to " + target);
    }
  }

  /**
   * Where {@link #renamesAtomically}, in one step: also over a file, and never to a folder that is
   * gone.
   */
  void moveOver(Location target) throws IOException {
    if (isLocal()) {
      try {
        Files.move(
            localFile().toPath(), target.localFile().toPath(), StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException refused) {
        if (!exists() || !target.parent().exists() || target.isFolder()) {
          throw refused;
        }
        // A mounted object store may not rename, and then Hadoop copies.
        moveTo(target);
      }
    } else if (renamesAtomically() && target.exists()) {
      FileContext.getFileContext(fileSystem.getUri(), fileSystem.getConf())
          .rename(path, target.path, Options.Rename.OVERWRITE);
    } else {
      moveTo(target);
    }
  }

  private File localFile() {
    return new File(path.toUri().getPath());
  }

  public void delete() throws IOException {
    fileSystem.delete(path, true);
  }

  /** The name for Spark's writers. */
  public String uri() {
    return path.toString();
  }

  /** The name for Spark's readers, which take every name for a glob. */
  public String literalGlob() {
    return uri().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }

  /** Whether a folder is known to be renamed in one step. An object store copies file by file. */
  boolean renamesAtomically() {
    return isLocal() || "hdfs".equals(path.toUri().getScheme());
  }

  private boolean isLocal() {
    return "file".equals(path.toUri().getScheme());
  }

  /** The name for people: relative to the working folder where it lies below that. */
  @Override
  public String toString() {
    if (!isLocal()) {
      return uri();
    }
    String full = path.toUri().getPath();
    String here = System.getProperty("user.dir") + "/";
    return full.startsWith(here) ? full.substring(here.length()) : full;
  }
}
