package io.apbm.job;

import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.TaskContext;

/**
 * Local files under the scheme {@code mock}, with the habits of an object store: reads are short,
 * {@code available()} is 0, and a rename copies one file after another.
 */
public final class MockStore extends RawLocalFileSystem {
  private static final int LONGEST_READ = 7;
  private static final AtomicInteger COPIES_LEFT = new AtomicInteger(Integer.MAX_VALUE);

  /** How often each file was opened outside a task. */
  public static final Map<String, Integer> OPENED_ON_DRIVER = new ConcurrentHashMap<>();

  /** A time in which the store may go down. */
  public static final class Outage implements AutoCloseable {
    public boolean happened() {
      return COPIES_LEFT.get() < 0;
    }

    @Override
    public void close() {
      COPIES_LEFT.set(Integer.MAX_VALUE);
    }
  }

  public static Configuration register(Configuration hadoop) {
    hadoop.set("fs.mock.impl", MockStore.class.getName());
    return hadoop;
  }

  public static String uri(java.nio.file.Path local) {
    return "mock://" + local.toAbsolutePath();
  }

  /** After so many files are copied, it changes nothing more until the outage is closed. */
  public static Outage failAfter(int copies) {
    COPIES_LEFT.set(copies);
    return new Outage();
  }

  @Override
  public URI getUri() {
    return URI.create("mock:///");
  }

  @Override
  public String getScheme() {
    return "mock";
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    FileStatus local = super.getFileStatus(path);
    return new FileStatus(
        local.getLen(),
        local.isDirectory(),
        1,
        local.getBlockSize(),
        local.getModificationTime(),
        local.getPath());
  }

  @Override
  public BlockLocation[] getFileBlockLocations(FileStatus file, long start, long length) {
    String[] hosts = {"host-of-" + file.getPath().getName()};
    return new BlockLocation[] {new BlockLocation(hosts, hosts, 0, file.getLen())};
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    if (getFileStatus(from).isDirectory()) {
      FileStatus[] children = listStatus(from);
      Arrays.sort(children);
      mkdirs(to);
      for (FileStatus child : children) {
        rename(child.getPath(), new Path(to, child.getPath().getName()));
      }
      return delete(from, true);
    }
    COPIES_LEFT.decrementAndGet();
    requireUp();
    return super.rename(from, to);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    requireUp();
    return super.delete(path, recursive);
  }

  private static void requireUp() throws IOException {
    if (COPIES_LEFT.get() < 0) {
      throw new IOException("The store is down.");
    }
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    if (TaskContext.get() == null) {
      OPENED_ON_DRIVER.merge(path.getName(), 1, Integer::sum);
    }
    FSDataInputStream local = super.open(path, bufferSize);
    return new FSDataInputStream(
        new FSInputStream() {
          @Override
          public int read() throws IOException {
            return local.read();
          }

          @Override
          public int read(byte[] buffer, int offset, int length) throws IOException {
            return local.read(buffer, offset, Math.min(LONGEST_READ, length));
          }

          @Override
          public void seek(long position) throws IOException {
            local.seek(position);
          }

          @Override
          public long getPos() throws IOException {
            return local.getPos();
          }

          @Override
          public boolean seekToNewSource(long position) {
            return false;
          }

          @Override
          public void close() throws IOException {
            local.close();
          }
        });
  }
}
