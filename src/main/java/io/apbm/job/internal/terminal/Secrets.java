package io.apbm.job.internal.terminal;

import static io.apbm.table.internal.store.Provenance.MASK;

import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The values of a source's options, any of which may be a password, and so is kept out of all text.
 */
public final class Secrets {
  private static final String FLAG = "--option";

  /** A password within a URL, which a driver may quote alone. */
  private static final Pattern IN_URL = Pattern.compile("(?<==)[^;&]+|(?<=:)[^:/@]+(?=@)");

  /** These hide nothing, and masking them would garble a message. */
  private static final Pattern HARMLESS = Pattern.compile("(?is)true|false|.{0,2}");

  /** Flags that have some. */
  public interface Holder {
    List<String> secrets();
  }

  private final List<String> longestFirst;

  public Secrets(List<String> values) {
    longestFirst =
        values.stream()
            .flatMap(
                value ->
                    Stream.concat(
                        Stream.of(value), IN_URL.matcher(value).results().map(MatchResult::group)))
            .filter(HARMLESS.asMatchPredicate().negate())
            .sorted(Comparator.comparingInt(value -> -value.length()))
            .toList();
  }

  /** Those of a command line, also of one that cannot be parsed. */
  public static Secrets in(String... args) {
    return new Secrets(
        IntStream.range(0, args.length)
            .mapToObj(at -> args[at].substring(valueStart(args, at)))
            .toList());
  }

  /** Where an option's value starts in this argument; at its end if it has none. */
  private static int valueStart(String[] args, int at) {
    // A misspelt flag is echoed with what follows it.
    boolean joined = args[at].matches("(?s)" + FLAG + "s?=.*");
    if (!joined && !(at > 0 && args[at - 1].matches(FLAG + "s?"))) {
      return args[at].length();
    }
    int key = joined ? args[at].indexOf('=') + 1 : 0;
    return Math.max(key, args[at].indexOf('=', key) + 1);
  }

  /**
   * Spark copies the JVM's command line to its UI and its event log, and hides it only if it has a
   * word such as "password".
   */
  public static void hideFromSpark(String... args) {
    String command = System.getProperty("sun.java.command", "");
    for (int at = 0; at < args.length; at++) {
      int start = valueStart(args, at);
      if (start < args[at].length()) {
        String before = args[at].startsWith(FLAG) ? "" : args[at - 1] + " ";
        // A launcher may have changed the quoting, so all that follows goes.
        int first = command.indexOf(before.isEmpty() ? args[at].substring(0, start) : before);
        System.setProperty(
            "sun.java.command", first < 0 ? command : command.substring(0, first) + MASK);
        return;
      }
    }
  }

  public String hide(String text) {
    String hidden = text;
    for (String value : longestFirst) {
      hidden =
          hidden.replaceAll(
              "(?i)(?<![\\p{L}\\d])" + Pattern.quote(value) + "(?![\\p{L}\\d])", MASK);
    }
    return hidden;
  }
}
