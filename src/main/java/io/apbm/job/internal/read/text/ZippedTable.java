package io.apbm.job.internal.read.text;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.store.InputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** The one table in a zip archive. It fails at its end if another follows, which would be lost. */
final class ZippedTable extends InputStream {
  static final String START = "PK\3\4";

  /** Of Excel's, and of OpenDocument's. */
  private static final Pattern WORKBOOK_PART =
      Pattern.compile("\\[Content_Types]\\.xml|(xl|_rels|docProps)/.*|mimetype");

  private final ZipInputStream archive;
  private final String name;
  private final String table;
  private boolean ended;

  ZippedTable(InputStream packed, String name) throws IOException {
    // Only the entries' names are read in it, and every byte is a letter there.
    archive = new ZipInputStream(packed, StandardCharsets.ISO_8859_1);
    this.name = name;
    table =
        nextTable()
            .orElseThrow(
                () ->
                    new UsageException(
                        name
                            + " is a damaged zip archive, or one without a table. Save the sheet as CSV."));
  }

  static UsageException workbook(String name) {
    return new UsageException(name + " is a workbook. Save the sheet as CSV.");
  }

  private Optional<String> nextTable() throws IOException {
    for (ZipEntry entry = archive.getNextEntry(); entry != null; entry = archive.getNextEntry()) {
      String path = entry.getName();
      String file = path.substring(path.lastIndexOf('/') + 1);
      if (WORKBOOK_PART.matcher(path).matches()) {
        throw workbook(name);
      }
      if (!entry.isDirectory()
          && !file.startsWith(".")
          && !file.equals("_SUCCESS")
          && !InputFiles.isSideFile(file)) {
        return Optional.of(path);
      }
    }
    return Optional.empty();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int count = ended ? -1 : archive.read(buffer, offset, length);
    if (count < 0 && !ended) {
      ended = true;
      Optional<String> other = nextTable();
      if (other.isPresent()) {
        throw new UsageException(
            "%s is a zip archive of several files, such as %s. Unpack it, and give the ones to read."
                .formatted(name, Text.list(List.of(table, other.get()))));
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    archive.close();
  }
}
