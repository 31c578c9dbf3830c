package io.financechain.compat;

import com.google.common.base.Splitter;
import com.google.common.collect.BiMap;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.Sets;
import com.google.gson.JsonElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds where the release's answers and this checkout's differ. */
final class Comparison {
  /**
   * These come from a random id, salt or key, or from a time. One must still stand for one: if the
   * release gives a hash twice, so must this checkout.
   */
  private static final Pattern RANDOM =
      field(
          "ledger_id|verifier_key|salt|signature|hash|previous_hash|root_hash|leaf|note|hashes\\[\\d+]");

  /** Only whether these are empty means anything to a caller. */
  private static final Pattern OPAQUE = field("next_page_token|archived_as");

  /** A time, or a ledger's id within a message. */
  private static final Pattern VARYING =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z|\\b[0-9a-f]{32}\\b");

  /** The refusal of an unknown field lists the known ones, which grow. */
  private static final Pattern KNOWN_FIELDS = Pattern.compile("(.*; the fields are )([\\w, ]+)\"");

  private final boolean masks;
  private final BiMap<String, String> counterparts = HashBiMap.create();

  private Comparison(boolean masks) {
    this.masks = masks;
  }

  /** For servers that each made their own transactions. */
  static Comparison masked() {
    return new Comparison(true);
  }

  /** For servers that hold the very same transactions. */
  static Comparison exact() {
    return new Comparison(false);
  }

  List<Difference> between(Transcript released, Transcript current) {
    List<Difference> differences = new ArrayList<>();
    int was = released.steps().size();
    int is = current.steps().size();
    for (int i = 0; i < Math.min(was, is); i++) {
      Transcript.Step step = released.steps().get(i);
      differences.addAll(between(step.call(), step.answer(), current.steps().get(i).answer()));
    }
    if (was != is) {
      differences.add(new Difference("all", "number of calls", "" + was, "" + is));
    }
    return differences;
  }

  List<Difference> between(Call call, Answer released, Answer current) {
    if (!released.status().equals(current.status())) {
      return List.of(
          new Difference(call.toString(), "status", released.toString(), current.toString()));
    }
    List<Difference> differences = new ArrayList<>();
    Map<String, JsonElement> was = released.values();
    Map<String, JsonElement> is = current.values();
    for (String path : Sets.union(was.keySet(), is.keySet())) {
      String before = text(was.get(path));
      String after = text(is.get(path));
      // An empty object that has gained a key is one difference, at that key.
      boolean filled =
          before.equals("{}") && is.keySet().stream().anyMatch(key -> key.startsWith(path + "."));
      if (!filled && !agree(path, before, after)) {
        differences.add(new Difference(call.toString(), path, before, after));
      }
    }
    return differences;
  }

  private boolean agree(String path, String was, String is) {
    if (!masks || !isText(was) || !isText(is)) {
      return was.equals(is);
    }
    if (RANDOM.matcher(path).find()) {
      return was.length() == is.length() && pair(was, is);
    }
    return was.equals(is)
        || OPAQUE.matcher(path).find()
        || masked(was).equals(masked(is))
        || listsMoreFields(was, is);
  }

  private static boolean listsMoreFields(String was, String is) {
    Matcher before = KNOWN_FIELDS.matcher(was);
    Matcher after = KNOWN_FIELDS.matcher(is);
    Splitter names = Splitter.on(", ");
    return before.matches()
        && after.matches()
        && before.group(1).equals(after.group(1))
        && names.splitToList(after.group(2)).containsAll(names.splitToList(before.group(2)));
  }

  private boolean pair(String was, String is) {
    if (!counterparts.containsKey(was) && !counterparts.containsValue(is)) {
      counterparts.put(was, is);
    }
    return is.equals(counterparts.get(was));
  }

  private static String masked(String text) {
    return VARYING.matcher(text).replaceAll(found -> found.group().endsWith("Z") ? "TIME" : "ID");
  }

  private static boolean isText(String json) {
    return json.startsWith("\"") && !json.equals("\"\"");
  }

  private static String text(@Nullable JsonElement value) {
    return value == null ? "absent" : value.toString();
  }

  /** Finds these fields at the end of a path, but not a key of metadata with such a name. */
  private static Pattern field(String names) {
    return Pattern.compile("(?<!metadata)\\.(" + names + ")$");
  }
}
