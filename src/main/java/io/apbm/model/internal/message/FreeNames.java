package io.apbm.model.internal.message;

import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** Gives new columns names that clash with no others, in Spark's case-blind sense. */
public final class FreeNames {
  private final Set<String> taken = new HashSet<>();

  public FreeNames(Collection<String> existing) {
    existing.forEach(name -> taken.add(name.toLowerCase(Locale.ROOT)));
  }

  /** The wanted name, or if that is taken the same with _2, _3 and so on. */
  public String take(String wanted) {
    String name = wanted;
    for (int repeat = 2; !taken.add(name.toLowerCase(Locale.ROOT)); repeat++) {
      name = wanted + "_" + repeat;
    }
    return name;
  }
}
