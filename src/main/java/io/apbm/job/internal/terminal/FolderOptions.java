package io.apbm.job.internal.terminal;

import picocli.CommandLine.Option;

/** The flags of a command that writes a folder. */
public final class FolderOptions {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "FOLDER",
      description = "The folder that gets the results.")
  private String output = "";

  @Option(names = "--overwrite", description = "Replace what the same command wrote there before.")
  private boolean overwrite;

  boolean overwrites() {
    return overwrite;
  }

  public String path() {
    return output;
  }
}
