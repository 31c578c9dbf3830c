package io.financechain.server.cli.importer;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps users' text from acting on a spreadsheet or a terminal, as a statement does, but so that it
 * can be read back exactly.
 */
final class CellGuard {
  private static final String ACTS = "[\\p{Cc}\u2028-\u202e\u2066-\u2069]";
  private static final String SPELLED = "u(00[0189][0-9a-f]|005c|007f|202[89a-e]|206[6-9])";

  /** A spreadsheet may split at a comma or a semicolon, whichever the file has. */
  private static final String START = "(^|[;,])";

  private static final String FORMULA = "(?='*+[\\p{Z}\"]*+[=+\\-@\uff1d\uff0b\uff0d\uff20])";
  private static final Pattern ACTING = Pattern.compile(ACTS);
  private static final Pattern TO_SPELL = Pattern.compile(ACTS + "|\\\\(?=" + SPELLED + ")");
  private static final Pattern TO_READ = Pattern.compile("\\\\" + SPELLED);
  private static final Pattern TO_QUOTE = Pattern.compile(START + FORMULA);
  private static final Pattern TO_UNQUOTE = Pattern.compile(START + "'" + FORMULA);

  private CellGuard() {}

  static String guard(String cell) {
    return TO_QUOTE.matcher(spell(TO_SPELL, cell)).replaceAll("$1'");
  }

  static String unguard(String cell) {
    return TO_READ
        .matcher(TO_UNQUOTE.matcher(cell).replaceAll("$1"))
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(found.group(1)))));
  }

  /** Guards a line of JSON, which means the same afterwards. */
  static String guardJson(String line) {
    return spell(ACTING, line.replaceAll("[\t\r\n]", " "));
  }

  private static String spell(Pattern characters, String text) {
    return characters
        .matcher(text)
        .replaceAll(found -> "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)));
  }
}
