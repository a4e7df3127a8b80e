package io.apbm.table.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.statistics.Statistics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stops a run around each of its file operations, and lets another write the same output there. */
class InterruptedOutputTest {
  private static final int NEVER = Integer.MAX_VALUE;

  @TempDir java.nio.file.Path scratch;
  private java.nio.file.Path out;
  private boolean isFolder;
  private final List<String> succeeded = new ArrayList<>();

  /** No catch of the product takes it. */
  private static final class Killed extends Error {}

  /** A disk on which one run is paused, or killed, at one moment. */
  private static final class Disk extends RawLocalFileSystem {
    private final boolean kills;
    private final Runnable meanwhile;
    private int momentsLeft;

    Disk(int moment, boolean kills, Runnable meanwhile) {
      momentsLeft = moment;
      this.kills = kills;
      this.meanwhile = meanwhile;
      setConf(new Configuration(false));
      statistics = new Statistics("file");
    }

    private interface Operation<T> {
      T run() throws IOException;
    }

    private <T> T around(Operation<T> operation) throws IOException {
      moment();
      T result = operation.run();
      moment();
      return result;
    }

    private void moment() {
      if (momentsLeft-- == 0) {
        meanwhile.run();
      }
      if (kills && momentsLeft < 0) {
        throw new Killed();
      }
    }

    @Override
    public boolean exists(Path path) throws IOException {
      return around(() -> pathToFile(path).exists());
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
      return around(() -> super.listStatus(path));
    }

    @Override
    public boolean mkdirs(Path path) throws IOException {
      return around(() -> pathToFile(path).mkdirs() || pathToFile(path).isDirectory());
    }

    /** The moment after it finds the file empty. */
    @Override
    public FSDataOutputStream create(Path path) throws IOException {
      mkdirs(path.getParent());
      return around(
          () -> new FSDataOutputStream(Files.newOutputStream(pathToFile(path).toPath()), null));
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
      return around(() -> super.rename(from, to));
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
      return around(() -> super.delete(path, recursive));
    }
  }

  private void write(String run, Disk disk) {
    try {
      Location target = new Location(disk, new Path(out.toUri()));
      if (isFolder) {
        Output.folder(target, "train", true, List.of())
            .write(
                place -> {
                  for (String name : List.of("model/a", "model/b", "_SUCCESS", "part-" + run)) {
                    place.child(name).write(run);
                  }
                });
      } else {
        Output.file(target, true, List.of()).write(place -> place.write(run));
      }
      succeeded.add(run);
    } catch (IOException | UsageException | Killed failure) {
      // What it left behind is judged.
    }
  }

  private void writeUndisturbed(String run) {
    write(run, new Disk(NEVER, false, () -> {}));
    assertThat(succeeded).contains(run);
  }

  /** The run whose whole result is there; empty if there is none, or it is marked as unfinished. */
  private String holder() {
    try {
      if (!Files.exists(out) || Files.exists(out.resolve("_apbm-unfinished.json"))) {
        return "";
      }
      if (!isFolder) {
        return Files.readString(out);
      }
      String run = Files.readString(out.resolve("_SUCCESS"));
      assertThat(out.toFile().list((in, name) -> !name.startsWith(".")))
          .containsExactlyInAnyOrder("model", "_SUCCESS", "_apbm.json", "part-" + run);
      assertThat(out.resolve("model/a")).hasContent(run);
      assertThat(out.resolve("model/b")).hasContent(run);
      assertThat(out.resolve("_apbm.json")).content().contains("part-" + run);
      return run;
    } catch (IOException missing) {
      throw new UncheckedIOException(missing);
    }
  }

  private void begin(String name, boolean hasEarlier) throws IOException {
    out = Files.createDirectory(scratch.resolve(name)).resolve("out");
    succeeded.clear();
    if (hasEarlier) {
      writeUndisturbed("earlier");
    }
  }

  private void assertMended() throws IOException {
    writeUndisturbed("last");
    assertThat(holder()).isEqualTo("last");
    try (Stream<java.nio.file.Path> all = Files.walk(out.getParent())) {
      assertThat(all).noneMatch(entry -> entry.toString().contains("staging"));
    }
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void theOutputIsOneRunsWholeResultOrIsMendedByTheNext(boolean folder, boolean hasEarlier)
      throws IOException {
    isFolder = folder;
    begin("counted", hasEarlier);
    Disk counter = new Disk(NEVER, false, () -> {});
    write("first", counter);
    int moments = NEVER - counter.momentsLeft;
    assertThat(moments).isGreaterThan(20);
    Random random = new Random(0);
    for (int moment = 0; moment < moments; moment++) {
      begin("killed" + moment, hasEarlier);
      write("first", new Disk(moment, true, () -> {}));
      assertThat(holder()).isIn("earlier", "first", hasEarlier && !folder ? "first" : "");
      assertMended();

      begin("paused" + moment, hasEarlier);
      write("first", new Disk(moment, false, () -> writeUndisturbed("second")));
      assertThat(holder())
          .as("at moment " + moment)
          .isIn("second", succeeded.get(succeeded.size() - 1));
      assertMended();

      begin("both" + moment, hasEarlier);
      write(
          "first",
          new Disk(
              moment,
              false,
              () -> write("second", new Disk(random.nextInt(moments), true, () -> {}))));
      assertThat(holder()).isIn("earlier", "first", "second", "");
      assertMended();
    }
  }

  /** Each run writes to the partition that all share, and to one of its own. */
  private void add(String run, Growth growth, Disk disk) {
    try {
      Output.growing(new Location(disk, new Path(out.toUri())), "predict", growth, List.of())
          .write(
              place -> {
                for (String name :
                    List.of(
                        "k=all/j=1/part-a-" + run,
                        "k=all/j=1/part-b-" + run,
                        "k=" + run + "/j=1/part-c-" + run,
                        "_SUCCESS")) {
                  place.child(name).write(run);
                }
                Growth.describe(place, "csv", List.of("k", "j"), List.of("x"));
              });
      succeeded.add(run);
    } catch (IOException | UsageException | Killed failure) {
      // What it left behind is judged.
    }
  }

  private List<String> parts() throws IOException {
    try (Stream<java.nio.file.Path> all = Files.walk(out.getParent())) {
      return all.filter(file -> !file.toString().contains("staging"))
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches("part-[abc]-.*"))
          .toList();
    }
  }

  @ParameterizedTest
  @CsvSource({"APPEND, true", "APPEND, false", "REPLACE_PARTITIONS, true"})
  void aFolderThatGrowsHasAllOfARunOrNothingOfIt(Growth growth, boolean hasEarlier)
      throws IOException {
    for (int moment = 0; ; moment++) {
      for (boolean kills : new boolean[] {true, false}) {
        begin(kills + "-" + moment, false);
        if (hasEarlier) {
          add("earlier", growth, new Disk(NEVER, false, () -> {}));
        }
        Disk disk =
            new Disk(
                moment,
                kills,
                () -> {
                  if (!kills) {
                    add("second", growth, new Disk(NEVER, false, () -> {}));
                  }
                });
        add("first", growth, disk);
        if (disk.momentsLeft >= 0) {
          assertThat(moment).isGreaterThan(20);
          return;
        }
        add("last", growth, new Disk(NEVER, false, () -> {}));
        assertThat(succeeded)
            .as("at moment " + moment)
            .contains("last")
            .contains(kills ? "last" : "second");
        List<String> expected = new ArrayList<>();
        for (String run : List.of("earlier", "first", "second", "last")) {
          if (succeeded.contains(run) || parts().contains("part-c-" + run)) {
            expected.addAll(
                growth == Growth.APPEND || run.equals("last")
                    ? List.of("part-a-" + run, "part-b-" + run, "part-c-" + run)
                    : List.of("part-c-" + run));
          }
        }
        assertThat(parts()).as("at moment " + moment).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(out.toFile().list()).noneMatch(name -> name.matches(".*(staging|unfinished).*"));
      }
    }
  }
}
