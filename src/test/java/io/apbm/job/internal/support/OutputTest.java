package io.apbm.job.internal.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path folder;
  private Path out;

  @BeforeEach
  void name() {
    out = folder.resolve("out");
  }

  private static Location at(Path path) {
    return Location.of(path.toString(), HADOOP);
  }

  private void write(String text, boolean overwrite, Location... inputs) throws IOException {
    Output.folder(at(out), "train", overwrite, List.of(inputs))
        .write(place -> place.child("result").write(text));
  }

  @Test
  void overwritingNeedsTheFlagAndSparesTheUsersFiles() throws IOException {
    write("first", false);
    Files.writeString(out.resolve("notes"), "mine");
    assertThatThrownBy(() -> write("second", false)).hasMessageContaining("--overwrite");
    write("third", true);
    assertThat(out.resolve("result")).hasContent("third");
    assertThat(out.toFile().list()).containsExactlyInAnyOrder("result", "notes", "_apbm.json");
  }

  @Test
  void aFolderOfAnothersIsNeverReplaced() throws IOException {
    Files.writeString(Files.createDirectory(out).resolve("result"), "mine");
    assertThatThrownBy(() -> write("new", true)).hasMessageContaining("did not write");
    assertThat(out.resolve("result")).hasContent("mine");
  }

  @Test
  void anInputIsNeverReplacedEvenThroughALink() throws IOException {
    write("first", false);
    Location link = at(Files.createSymbolicLink(folder.resolve("link"), out.resolve("result")));
    assertThatThrownBy(() -> write("second", true, link)).hasMessageContaining("overlaps");
    assertThatThrownBy(() -> Output.file(link, true, List.of(at(out.resolve("result")))))
        .hasMessageContaining("overlaps");
  }

  @Test
  void aFailedWriteLeavesWhatWasThere() throws IOException {
    Output.Writer failing =
        place -> {
          place.child("result").write("half");
          throw new IOException("disk full");
        };
    assertThatThrownBy(() -> Output.folder(at(out), "train", false, List.of()).write(failing))
        .hasMessage("disk full");
    assertThat(folder).isEmptyDirectory();
    write("first", false);
    assertThatThrownBy(() -> Output.folder(at(out), "train", true, List.of()).write(failing))
        .hasMessage("disk full");
    assertThat(out.resolve("result")).hasContent("first");
  }

  @Test
  void whatAKilledRunLeftDoesNotBlockTheNext() throws IOException {
    Files.createDirectories(out.resolve(".apbm-staging-1/new"));
    write("again", false);
    assertThat(out.resolve("result")).hasContent("again");
  }

  @Test
  void aPlaceThatCannotBeWrittenIsRefusedBeforeTheWork() throws IOException {
    Location below = at(Files.writeString(folder.resolve("file"), "x").resolve("out"));
    assertThatThrownBy(() -> Output.folder(below, "train", false, List.of()))
        .hasMessageContaining("not a writable folder");
  }
}
