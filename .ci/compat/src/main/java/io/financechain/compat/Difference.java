package io.financechain.compat;

import com.google.common.base.Ascii;

/**
 * A value in which the answers to one call differ.
 *
 * @param at its path, or `status` with the whole answers if not even that is the same
 * @param was the release's value as JSON, or `absent`
 * @param is the same of this checkout
 */
record Difference(String call, String at, String was, String is) {
  private static final int SHOWN_CHARACTERS = 700;

  /** Returns it in the form of an entry of `corrections.txt`. */
  @Override
  public String toString() {
    return "\ncall: "
        + shown(call)
        + "\nat: "
        + at
        + "\nwas: "
        + shown(was)
        + "\nis: "
        + shown(is)
        + "\n";
  }

  private static String shown(String text) {
    return Ascii.truncate(text, SHOWN_CHARACTERS, "...");
  }
}
