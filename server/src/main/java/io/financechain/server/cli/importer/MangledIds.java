package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Knows what spreadsheets, scripts and copying make of an account's id or a key. */
final class MangledIds {
  private static final String MONTH =
      "(jan|feb|f[eé]vr?|m[aä]r|mrz|apr|avr|abr|ma[yi]|jun|juin|jul|juil|aug|ago|ao[uû]t|sept?"
          + "|o[ck]t|nov|d[eé][cz]|dic|ene)\\.?";
  private static final String DAY = "(0?[1-9]|[12][0-9]|3[01])";
  private static final String YEAR = "((19|20)?[0-9]{2})";
  private static final String ISO_DAY = "(19|20)[0-9]{2}[-/][01]?[0-9][-/]" + DAY;
  private static final String TIME = "[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[ap]m)?";
  private static final String AS_A_NUMBER = "was mangled into a number when the file was saved";
  private static final String AS_A_DATE = "was mangled into a date when the file was saved";

  private record Sign(Pattern form, String cause, boolean inKeys) {
    Sign(String form, String cause, boolean inKeys) {
      this(Pattern.compile(form), cause, inKeys);
    }
  }

  private static final List<Sign> SIGNS =
      List.of(
          new Sign(
              "#[¡¿]?\\p{L}.*[!?！？]|#\\p{Lu}[\\p{Lu}/_. ]+0?|(?i:#n/a.*)|##+|(Err|Fehler): ?5[0-9]{2}",
              "is a spreadsheet's error", true),
          new Sign(
              "nan|NaN|NAN|NA|NaT|(?i)[<(\\[]?(null|none|nil|undefined|n/a|n\\.a\\.|blank|empty|missing"
                  + "|unknown|tbd|true|false|-?inf|-?infinity|object object)[>)\\]]?|<na>|\\\\N"
                  + "|[-\u2013\u2014?.]+",
              "stands for a missing value",
              true),
          new Sign(
              "[0-9]+[.,]0+|[0-9]+([.,][0-9]+)?[eE][+-][0-9]+|[0-9]([.,][0-9]+)?[eE][0-9]{1,2}"
                  + "|[1-9][0-9]{0,2}([,' ][0-9]{3})+(\\.0+)?",
              AS_A_NUMBER, true),
          new Sign("[0-9]+[.,][0-9]+|[1-9][0-9]{0,2}(\\.[0-9]{3})+", AS_A_NUMBER, false),
          new Sign(
              "(?iu)"
                  + String.join(
                      "|",
                      DAY + "(-|/|\\.? )" + MONTH + "([-/ ]" + YEAR + ")?",
                      MONTH + "[-/ ][0-9]{2}",
                      DAY + "([/.])" + DAY + "[/.]" + YEAR + "( " + TIME + ")?",
                      DAY + "-" + DAY + "-(19|20)[0-9]{2}",
                      ISO_DAY + "[ T]00:00(:00)?(\\.0+)?Z?"),
              AS_A_DATE,
              true),
          new Sign(
              "(?i)" + ISO_DAY + "([ T]" + TIME + ")?|" + TIME + "(?<=:..:..|m)", AS_A_DATE, false),
          new Sign("'[0-9].*|=\".*\"", "has a spreadsheet's mark for text on it", true),
          new Sign(
              "(?i)(.* )?(sub|grand)?[ -]?totals?:?|(zwischen|gesamt)?summe:?|sum:?",
              "looks like the label of a row of totals",
              false),
          new Sign(".*\\?.*", "has a ? where a character may have been lost", false),
          new Sign(
              "[ -~]*+[\uff01-\uff5e][ -~\uff01-\uff5e]*",
              "has full-width letters or digits",
              true),
          new Sign(".*  .*", "has two spaces in a row", true));

  /** Most ids are of this form, and have none of the signs. */
  private static final Pattern PLAIN =
      Pattern.compile("[0-9]+|[A-Za-z]{4,}+(?<!(?i:sept|juin|juil|aout|fevr))[-_:]?[0-9]{1,30}");

  private static final Pattern UNSEEN =
      Pattern.compile(
          "[\\p{Cc}\\p{Cf}\\p{Co}\\p{Z}\u034f\u115f\u1160\u17b4\u17b5\u2800\u3164\ufe00-\ufe0f\uffa0&&[^ ]]");

  /** Persian, the scripts of India and emoji need these joiners and selectors. */
  private static final Pattern SPELLING =
      Pattern.compile(
          "(?<=[\u0600-\u0dff])[\u200c\u200d](?=[\u0600-\u0dff])|(\\p{So}|\\p{Sk})\ufe0f?(\u200d(?=\\p{So}))?");

  private static final Pattern MIXED_SCRIPTS =
      Pattern.compile(
          "[A-Za-z]\\p{IsCyrillic}|\\p{IsCyrillic}[A-Za-z]|[a-z][\u03b1\u03bd\u03bf][a-z]");

  /** How the first bytes of UTF-8's usual letters look in a code page. */
  private record Garble(Pattern sign, Charset codePage) {}

  private static final List<Garble> GARBLES =
      List.of(
          new Garble(Pattern.compile("[Â-ÅÎ-Ñ×-Ùà-ð]"), TextCopy.WINDOWS),
          new Garble(Pattern.compile("[Â-ÅÎ-Ñ×-Ùà-ð]"), ISO_8859_1),
          new Garble(Pattern.compile("[√≈ƒ]|‚Ä"), Charset.forName("x-MacRoman")),
          new Garble(Pattern.compile("[ĂĹ]"), Charset.forName("windows-1250")),
          new Garble(Pattern.compile("[РС].[РС]|[A-Za-z]Г"), Charset.forName("windows-1251")),
          new Garble(Pattern.compile("[├┼─]"), Charset.forName("IBM437")));

  private MangledIds() {}

  /** Returns what is odd about a cell, in words that follow it, or null. */
  static @Nullable String cause(String id, boolean isKey) {
    if (id.isEmpty() || PLAIN.matcher(id).matches()) {
      return null;
    }
    for (Sign sign : SIGNS) {
      if ((sign.inKeys || !isKey) && sign.form.matcher(id).matches()) {
        return sign.cause;
      }
    }
    if (CharMatcher.inRange(' ', '~').matchesAllOf(id)) {
      return null;
    }
    for (Garble garble : GARBLES) {
      String meant = garble.sign.matcher(id).find() ? asUtf8(id, garble.codePage) : null;
      if (meant != null) {
        return "looks like \"" + meant + "\" read in the wrong encoding";
      }
    }
    Matcher unseen = UNSEEN.matcher(SPELLING.matcher(id).replaceAll(""));
    if (unseen.find()) {
      int character = unseen.group().codePointAt(0);
      return String.format(
          Locale.ROOT,
          "has an invisible character or an odd space, U+%04X (%s)",
          character,
          String.valueOf(Character.getName(character)).toLowerCase(Locale.ROOT));
    }
    return MIXED_SCRIPTS.matcher(id).find()
        ? "mixes Latin letters with others that look like them"
        : null;
  }

  private static @Nullable String asUtf8(String id, Charset codePage) {
    try {
      return codePage.newEncoder().canEncode(id)
          ? UTF_8.newDecoder().decode(ByteBuffer.wrap(id.getBytes(codePage))).toString()
          : null;
    } catch (CharacterCodingException e) {
      return null;
    }
  }
}
