package io.apbm.job.internal.terminal;

import io.apbm.model.internal.message.Text;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** What to do about a failure that comes from something missing in the installation. */
public final class Cures {
  private static final Pattern DRIVER =
      Pattern.compile("(?i)no suitable driver|ClassNotFoundException: \\S*(jdbc|driver)");
  private static final Pattern CODEC =
      Pattern.compile(
          "(?i)(ClassNotFound|NoClassDefFound|not found|not available|unknown|unsupported).*(codec|brotli|lzo)|(codec|brotli|lzo).*(not found|not available)|native .*library not available");

  private Cures() {}

  /** A line to put after its message, or nothing. */
  public static String of(Throwable failure) {
    List<String> lines =
        ExceptionUtils.getThrowableList(failure).stream()
            .map(link -> link.getClass().getSimpleName() + ": " + Text.firstLine(link))
            .toList();
    if (lines.stream().anyMatch(DRIVER.asPredicate())) {
      return "\nAdd the database's JDBC driver with --jars or --packages, and name its class in --option driver=CLASS.";
    }
    return lines.stream().anyMatch(CODEC.asPredicate())
        ? "\nThis Spark lacks the codec that the file is compressed with. Add its jar with --jars, or write the file again with gzip or snappy."
        : "";
  }
}
