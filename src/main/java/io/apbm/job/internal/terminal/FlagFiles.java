package io.apbm.job.internal.terminal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Puts the flags of a file in the place of {@code @file}. Picocli would do so for a value too, and
 * a column may well be called @type.
 */
public final class FlagFiles {
  /**
   * A word and the flag that it belongs to. The source counts files, and the stretches between
   * them.
   */
  private record Word(String text, @Nullable OptionSpec flag, int source) {}

  private final CommandLine command;
  private final List<Word> words = new ArrayList<>();
  private int source;

  private FlagFiles(CommandLine command) {
    this.command = command;
  }

  /** A flag overrides all that earlier sources say of it. */
  public static String[] expand(CommandLine commands, String... args) {
    FlagFiles line = new FlagFiles(commands.getSubcommands().getOrDefault(args[0], commands));
    line.add(List.of(args), true);
    return line.words.stream().map(Word::text).toArray(String[]::new);
  }

  private void add(List<String> args, boolean mayNameFiles) {
    OptionSpec flag = null;
    int valuesDue = 0;
    for (String arg : args) {
      if (valuesDue > 0) {
        valuesDue--;
      } else if (mayNameFiles && arg.startsWith("@")) {
        source++;
        add(wordsOf(arg), false);
        source++;
        flag = null;
        continue;
      } else if (arg.startsWith("-")) {
        OptionSpec named = command.getCommandSpec().findOption(arg.split("=", 2)[0]);
        words.removeIf(
            word -> named != null && named.equals(word.flag()) && word.source() < source);
        valuesDue = named == null ? 0 : named.arity().min() - (arg.contains("=") ? 1 : 0);
        flag = named;
      }
      words.add(new Word(arg, flag, source));
    }
  }

  private List<String> wordsOf(String file) {
    Path path = Path.of(file.substring(1));
    if (!Files.isReadable(path) || Files.isDirectory(path)) {
      throw new ParameterException(command, "Cannot read the file of flags '" + path + "'.");
    }
    CommandLine reader = new CommandLine(CommandSpec.create()).setUnmatchedArgumentsAllowed(true);
    return reader.parseArgs(file).expandedArgs().stream()
        .filter(word -> !word.equals("\uFEFF"))
        .map(word -> word.replace("\uFEFF", ""))
        .toList();
  }
}
