package io.financechain.server.cli.importer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Why a well-formed file may not mean what it says. Each doubt has a flag that posts the file as it
 * is read, under the keys that it has without that flag.
 */
public final class Doubts {
  private static final int NAMED_FOR_A_FLAG = 20;
  private static final int MAX_FLAGS = 50;

  private record Doubt(String cause, String remedy, String flag) {}

  private final List<Doubt> named = new ArrayList<>();
  private final Map<String, Long> counts = new HashMap<>();
  private long unnamed;

  /**
   * Adds one.
   *
   * @param remedy what to do if the file is not to be posted as it is read. That makes it another
   *     file, so it is never advised for one that has been posted
   */
  void add(long line, String cause, String remedy, String flag) {
    if ((counts.size() < MAX_FLAGS || counts.containsKey(flag))
        && counts.merge(flag, 1L, Long::sum) <= NAMED_FOR_A_FLAG) {
      named.add(new Doubt("line " + line + ": " + cause, remedy, flag));
    } else {
      unnamed++;
    }
  }

  boolean has(String flag) {
    return counts.containsKey(flag);
  }

  public boolean isEmpty() {
    return named.isEmpty();
  }

  /** Returns each with both ways on, for a file that is not known to have been posted. */
  public List<String> withRemedies() {
    return lines(
        doubt -> "; " + doubt.remedy + ", or give " + doubt.flag + " to post it as it is read");
  }

  List<String> withFlags() {
    return lines(doubt -> "; give " + doubt.flag + " to post it as it is read");
  }

  List<String> causes() {
    return lines(doubt -> "");
  }

  private List<String> lines(Function<Doubt, String> advice) {
    List<String> lines = new ArrayList<>();
    named.forEach(doubt -> lines.add(doubt.cause + advice.apply(doubt)));
    if (unnamed > 0) {
      lines.add("and " + unnamed + " more like these");
    }
    return lines;
  }
}
