package io.apbm.job.internal.terminal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Puts the flags of a file in the place of {@code @file}. Picocli would do so for a value too,
 * though a column may be called @type, and would part a password from its key at a quote.
 */
public final class FlagFiles {
  /**
   * A word and the flag that it belongs to. The source counts files, and the stretches between
   * them.
   */
  private record Word(String text, @Nullable OptionSpec flag, int source) {}

  private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

  /** A comment, a word, or a quote that is not closed. */
  private static final Pattern TOKEN =
      Pattern.compile("#.*|(?:'[^'\\n]*'|\"[^\"\\n]*\"|[^\\s'\"]++)++|['\"]");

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
        OptionSpec named = flagNamed(arg.split("=", 2)[0]);
        words.removeIf(
            word -> named != null && named.equals(word.flag()) && word.source() < source);
        valuesDue = named == null ? 0 : named.arity().min() - (arg.contains("=") ? 1 : 0);
        flag = named;
      }
      words.add(new Word(arg, flag, source));
    }
  }

  private @Nullable OptionSpec flagNamed(String name) {
    CommandSpec spec = command.getCommandSpec();
    return spec.optionsMap().getOrDefault(name, spec.negatedOptionsMap().get(name));
  }

  private List<String> wordsOf(String file) {
    String name = file.substring(1);
    String text;
    try {
      text = Files.readString(Path.of(name)).replace("\uFEFF", "");
    } catch (IOException unreadable) {
      throw new ParameterException(
          command, "Cannot read the file of flags '" + name + "' as UTF-8 text.", unreadable);
    }
    List<String> tokens =
        TOKEN
            .matcher(text)
            .results()
            .map(MatchResult::group)
            .filter(token -> !token.startsWith("#"))
            .toList();
    if (tokens.contains("'") || tokens.contains("\"")) {
      throw new ParameterException(command, "A quote in '" + name + "' is not closed on its line.");
    }
    return tokens.stream().map(token -> QUOTED.matcher(token).replaceAll("$1$2")).toList();
  }
}
