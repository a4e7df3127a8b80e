package io.apbm.table.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.apbm.job.MockStore;
import io.apbm.model.internal.message.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  private List<Message> write(String text, boolean overwrite, Location... inputs)
      throws IOException {
    return Output.folder(at(out), "train", overwrite, List.of(inputs))
        .write(place -> place.child("result").write(text));
  }

  @Test
  void overwritingNeedsTheFlagAndSparesTheUsersFiles() throws IOException {
    write("first", false);
    Files.writeString(out.resolve("notes"), "mine");
    assertThatThrownBy(() -> write("second", false)).hasMessageContaining("--overwrite");
    assertThat(write("third", true)).singleElement().asString().contains("also holds 'notes'");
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

  private static void writeParts(Location place, String text) throws IOException {
    for (String name : List.of("_SUCCESS", "Model/a", "Model/b", "part-0")) {
      place.child(name).write(text);
    }
  }

  /** After every file that it copies, a store may be read, or may stop working for good. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whereRenamesAreCopiesAMarkerNeverStandsBesideHalfAResult(boolean overwriting)
      throws IOException {
    boolean finished = false;
    for (int copies = 0; !finished; copies++) {
      Path local = folder.resolve("run" + copies);
      Location target = Location.of(MockStore.uri(local), MockStore.register(new Configuration()));
      if (overwriting) {
        Output.folder(target, "predict", false, List.of()).write(place -> writeParts(place, "old"));
      }
      try (MockStore.Outage outage = MockStore.failAfter(copies)) {
        Output.folder(target, "predict", true, List.of()).write(place -> writeParts(place, "new"));
        finished = !outage.happened();
      } catch (IOException lost) {
        assertThat(lost).hasMessageContaining("store is down");
      }
      for (String marker : List.of("_SUCCESS", "_apbm.json")) {
        if (Files.exists(local.resolve(marker))) {
          String text = Files.readString(local.resolve("part-0"));
          assertThat(local.resolve("Model/a")).hasContent(text);
          assertThat(local.resolve("Model/b")).hasContent(text);
        }
      }
      Output.folder(target, "predict", true, List.of()).write(place -> writeParts(place, "again"));
      assertThat(local.resolve("Model/b")).hasContent("again");
      assertThat(local.toFile().list((in, name) -> !name.startsWith(".")))
          .containsExactlyInAnyOrder("_SUCCESS", "_apbm.json", "Model", "part-0");
    }
  }

  @Test
  void whatAKilledRunLeftDoesNotBlockTheNext() throws IOException {
    Files.createDirectories(out.resolve(".apbm-staging-1/new"));
    Files.createFile(out.resolve("_apbm-unfinished.json"));
    write("again", false);
    Files.createFile(out.resolve("_apbm-unfinished.json"));
    write("once more", true);
    assertThat(out.resolve("result")).hasContent("once more");
    assertThat(out.toFile().list()).containsExactlyInAnyOrder("result", "_apbm.json");
  }

  @Test
  void aStoredListOfAnUnfinishedRunStillSaysWhatToReplace() throws IOException {
    Path stored = Path.of("src/test/resources/stored/v1/unfinished/_apbm-unfinished.json");
    Files.copy(stored, Files.createDirectory(out).resolve(stored.getFileName()));
    Files.writeString(out.resolve("report.html"), "half");
    Files.writeString(out.resolve("notes"), "mine");
    write("again", true);
    assertThat(out.toFile().list()).containsExactlyInAnyOrder("result", "notes", "_apbm.json");
  }

  @Test
  void aPlaceThatCannotBeWrittenIsRefusedBeforeTheWork() throws IOException {
    Location below = at(Files.writeString(folder.resolve("file"), "x").resolve("out"));
    assertThatThrownBy(() -> Output.folder(below, "train", false, List.of()))
        .hasMessageContaining("not a writable folder");
  }
}
