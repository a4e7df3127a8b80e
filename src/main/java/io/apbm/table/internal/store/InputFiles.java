package io.apbm.table.internal.store;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a path, a folder or a glob stands for.
 *
 * @param roots the files and folders that it names
 * @param files the files at or below them that are neither hidden nor empty, in order of name
 * @param logs the folders there that say which files belong to a table
 * @param sideFiles those that were passed over, since they only describe the others
 * @param globBase the folder above the first step of a glob that has a wildcard; null without one
 * @param isWhole whether the files are all that Spark would find at the roots
 */
public record InputFiles(
    List<Location> roots,
    List<Entry> files,
    List<Location> logs,
    List<Location> sideFiles,
    @Nullable Location globBase,
    boolean isWhole,
    Configuration hadoop) {
  /** Spark's streaming sink keeps this one, and its readers follow it. */
  public static final String STREAM_LOG = "_spark_metadata";

  private static final Set<String> LOGS =
      Set.of(STREAM_LOG, TableFormat.DELTA.log, TableFormat.HUDI.log);

  /** What warehouses, archivers and desktops leave beside a table. */
  private static final Pattern SIDE_FILE =
      Pattern.compile(
          "(?i).*\\.(metadata|crc|md5|sha1|sha256|sha512)|(.*[-_.])?manifest(\\.(json|csv|txt))?|(readme|license)(\\.(md|txt|rst))?"
              + "|(schema|metadata|datapackage)\\.json|thumbs\\.db|desktop\\.ini|~\\$.*|.*_\\$folder\\$");

  /** A file and its size in bytes. */
  public record Entry(Location location, long length) {}

  /**
   * What the names of a file's folders say of its rows.
   *
   * @param base the folder above those
   * @param values by key, outermost first; empty text for null
   */
  public record Partition(Location base, Map<String, String> values) {}

  public static InputFiles find(String pattern, Configuration hadoop) throws IOException {
    Location named = Location.of(pattern, hadoop);
    FileStatus[] matches = matches(named);
    if (matches == null || matches.length == 0) {
      throw new UsageException("The input " + named + " does not exist. Check --input.");
    }
    Arrays.sort(matches);
    List<Location> roots = new ArrayList<>();
    List<Entry> files = new ArrayList<>();
    List<Location> logs = new ArrayList<>();
    for (FileStatus match : matches) {
      if (matches.length == 1 || !isHidden(match)) {
        Location root = new Location(named.fileSystem(), match.getPath());
        roots.add(root);
        collect(root, match, files, logs);
      }
    }
    if (files.isEmpty()) {
      throw new UsageException("The input " + named + " is empty.");
    }
    List<Entry> data = files.stream().filter(file -> !isSideFile(file.location().name())).toList();
    List<Location> side =
        data.isEmpty()
            ? List.of()
            : files.stream().map(Entry::location).filter(file -> isSideFile(file.name())).toList();
    return new InputFiles(
        roots,
        data.isEmpty() ? files : data,
        logs,
        side,
        roots.equals(List.of(named)) ? null : baseOf(named),
        side.isEmpty(),
        hadoop);
  }

  public static boolean isSideFile(String name) {
    return SIDE_FILE.matcher(name).matches();
  }

  private static Location baseOf(Location glob) {
    return glob.path().toUri().getPath().matches("(?s).*[*?\\[\\]{}].*")
        ? baseOf(glob.parent())
        : glob;
  }

  /** Just these of the files. */
  public InputFiles only(List<Entry> some) {
    return new InputFiles(
        roots, some, logs, sideFiles, globBase, isWhole && some.equals(files), hadoop);
  }

  /** The folders such as key=value that a file lies in, below what the user named in full. */
  public Partition partitionOf(Location file) {
    Location top = globBase == null ? roots.get(0) : globBase;
    List<Location> folders = new ArrayList<>();
    Location base = file.parent();
    while (!file.equals(top) && !base.equals(top) && base.name().indexOf('=') > 0) {
      folders.add(0, base);
      base = base.parent();
    }
    Map<String, String> values = new LinkedHashMap<>();
    for (Location folder : folders) {
      String[] pair = folder.name().split("=", 2);
      String value = ExternalCatalogUtils.unescapePathName(pair[1]);
      values.put(
          ExternalCatalogUtils.unescapePathName(pair[0]),
          value.equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME()) ? "" : value);
    }
    return new Partition(base, values);
  }

  /** The keys of the partition folders that a glob itself matches, and that Spark would not see. */
  public Set<String> keysInGlob() {
    Set<String> keys = new HashSet<>();
    roots.forEach(root -> keys.addAll(partitionOf(root.child("file")).values().keySet()));
    roots.forEach(root -> keys.addAll(partitionOf(root).values().keySet()));
    return keys;
  }

  /** A name that exists is taken as it stands, though it may hold brackets or stars. */
  private static FileStatus[] matches(Location named) throws IOException {
    if (named.exists()) {
      return new FileStatus[] {named.fileSystem().getFileStatus(named.path())};
    }
    try {
      return named.fileSystem().globStatus(named.path());
    } catch (IOException | IllegalArgumentException badGlob) {
      throw new UsageException(
          "The input " + named + " is no file, and fails as a glob: " + Text.firstLine(badGlob),
          badGlob);
    }
  }

  private static void collect(
      Location place, FileStatus status, List<Entry> files, List<Location> logs)
      throws IOException {
    if (!status.isDirectory()) {
      if (status.getLen() > 0) {
        files.add(new Entry(place, status.getLen()));
      }
      return;
    }
    FileStatus[] children = place.fileSystem().listStatus(place.path());
    Arrays.sort(children);
    for (FileStatus child : children) {
      if (!isHidden(child)) {
        collect(new Location(place.fileSystem(), child.getPath()), child, files, logs);
      } else if (LOGS.contains(child.getPath().getName())) {
        logs.add(new Location(place.fileSystem(), child.getPath()));
      }
    }
  }

  /** As Spark has it. The last is a file that {@code hdfs dfs -put} has not finished. */
  private static boolean isHidden(FileStatus status) {
    String name = status.getPath().getName();
    return name.startsWith(".")
        || (name.startsWith("_") && !name.contains("="))
        || name.endsWith("._COPYING_");
  }
}
