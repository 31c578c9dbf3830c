package io.financechain.compat;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The results of the release that were wrong, and so differ on purpose. */
final class Corrections {
  private static final Pattern ENTRY =
      Pattern.compile("why: (.+)\ncall: (.+)\nat: (.+)\nwas: (.+)\nis: (.+)");

  private final List<Correction> all = new ArrayList<>();

  /** The four lines are one expression, so that `is` can refer to a group of `was`. */
  private record Correction(String why, Pattern lines) {
    boolean covers(Difference difference) {
      return lines
          .matcher(
              String.join(
                  "\n", difference.call(), difference.at(), difference.was(), difference.is()))
          .matches();
    }
  }

  Corrections(String text) {
    for (String entry :
        Splitter.on("\n\n")
            .trimResults()
            .omitEmptyStrings()
            .split(text.replaceAll("(?m)^#.*\n", ""))) {
      Matcher parts = ENTRY.matcher(entry);
      checkArgument(parts.matches(), "not the lines why, call, at, was and is: %s", entry);
      String lines =
          "(?:%s)\n(?:%s)\n(?:%s)\n(?:%s)"
              .formatted(parts.group(2), parts.group(3), parts.group(4), parts.group(5));
      all.add(new Correction(parts.group(1), Pattern.compile(lines, Pattern.UNIX_LINES)));
    }
  }

  static Corrections ofRelease() throws IOException {
    return new Corrections(Files.readString(Release.file("corrections.txt")));
  }

  /** Returns the first few differences that no correction covers. Later ones mostly follow. */
  List<Difference> unexplained(List<Difference> differences) {
    return differences.stream()
        .filter(difference -> all.stream().noneMatch(one -> one.covers(difference)))
        .limit(12)
        .toList();
  }

  /** Returns the reasons of the corrections that cover none of the differences. */
  List<String> unused(List<Difference> differences) {
    return all.stream()
        .filter(one -> differences.stream().noneMatch(one::covers))
        .map(Correction::why)
        .toList();
  }
}
