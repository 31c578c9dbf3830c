package io.financechain.format;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one {@link WitnessPolicy}. It also takes a byte-order mark and Windows line ends. */
final class PolicyParser {
  private static final Pattern WORD = Pattern.compile("[^ \\t]+");
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cntrl}&&[^\\t]]");
  private static final String NONE = "none";

  /** Groups nest, and each level takes some of the stack. */
  private static final int MAX_NAMES = 256;

  private final List<NamedKey> logs = new ArrayList<>();
  private final List<Witness> witnesses = new ArrayList<>();
  private final Set<ByteString> logKeys = new HashSet<>();
  private final Set<ByteString> witnessKeys = new HashSet<>();

  /** For each witness and group, whether the cosignatures of some witnesses satisfy it. */
  private final Map<String, Predicate<Set<String>>> rules = new HashMap<>();

  private final Set<String> members = new HashSet<>();
  private @Nullable Predicate<Set<String>> quorum;

  WitnessPolicy parse(String text) {
    List<String> lines = (text.startsWith("\ufeff") ? text.substring(1) : text).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        require(!CONTROL.matcher(lines.get(i)).find(), "it has a control character");
        read(WORD.matcher(lines.get(i)).results().map(MatchResult::group).toList());
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("line " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    if (quorum == null) {
      throw new IllegalArgumentException("the policy has no line 'quorum NAME'");
    }
    return new WitnessPolicy(logs, witnesses, quorum);
  }

  private void read(List<String> words) {
    if (words.isEmpty() || words.get(0).startsWith("#")) {
      return;
    }
    switch (words.get(0)) {
      case "log" -> log(words);
      case "witness" -> witness(words);
      case "group" -> group(words);
      case "quorum" -> quorum(words);
      default ->
          throw new IllegalArgumentException(
              "it starts with none of log, witness, group, quorum and #");
    }
  }

  private void log(List<String> words) {
    require(words.size() == 2 || words.size() == 3, "write 'log KEY', and at most a URL");
    NamedKey key = key(words.get(1));
    require(
        key.type() == NamedKey.ED25519, "that is not a log's key; give the ledger's origin_key");
    require(logKeys.add(key.publicKey()), "an earlier log has the same key");
    logs.add(key);
  }

  private void witness(List<String> words) {
    require(words.size() == 3 || words.size() == 4, "write 'witness NAME KEY', and at most a URL");
    String name = words.get(1);
    NamedKey key = key(words.get(2));
    require(
        key.type() == NamedKey.ED25519_COSIGNATURE, "that is not a witness's key for cosignatures");
    require(witnessKeys.add(key.publicKey()), "an earlier witness has the same key");
    define(name, cosigners -> cosigners.contains(name));
    witnesses.add(new Witness(name, key, words.size() == 4 ? words.get(3) : ""));
  }

  private void group(List<String> words) {
    require(
        words.size() >= 4, "write 'group NAME', then all, any or a number, and then its members");
    List<Predicate<Set<String>>> parts = new ArrayList<>();
    for (String member : words.subList(3, words.size())) {
      parts.add(rule(member));
      require(members.add(member), member + " is a member twice");
    }
    int needed = threshold(words.get(2), parts.size());
    define(
        words.get(1),
        cosigners -> parts.stream().filter(part -> part.test(cosigners)).count() >= needed);
  }

  private static int threshold(String word, int members) {
    int needed =
        switch (word) {
          case "any" -> 1;
          case "all" -> members;
          default -> word.matches("[0-9]{1,4}") ? Integer.parseInt(word) : 0;
        };
    require(
        needed >= 1 && needed <= members,
        "the group needs all, any or 1 to " + members + " of its members");
    return needed;
  }

  private void quorum(List<String> words) {
    require(words.size() == 2, "write 'quorum NAME', with one witness or group");
    require(quorum == null, "an earlier line has the quorum");
    quorum = words.get(1).equals(NONE) ? cosigners -> true : rule(words.get(1));
  }

  private void define(String name, Predicate<Set<String>> rule) {
    require(!name.equals(NONE) && !rules.containsKey(name), "the name " + name + " is taken");
    require(
        rules.size() < MAX_NAMES, "it is past the limit of " + MAX_NAMES + " witnesses and groups");
    rules.put(name, rule);
  }

  private Predicate<Set<String>> rule(String name) {
    Predicate<Set<String>> rule = rules.get(name);
    if (rule == null) {
      throw new IllegalArgumentException("no earlier line has a witness or group " + name);
    }
    return rule;
  }

  private static NamedKey key(String text) {
    NamedKey key = NamedKey.read(text);
    if (key == null) {
      throw new IllegalArgumentException(
          "a key looks like name+1a2b3c4d+AbC..., and only Ed25519 is supported");
    }
    require(key.toString().equals(text), "the key is mistyped: its id does not match it");
    require(Ed25519Keys.isPublicKey(key.publicKey()), "that is no Ed25519 public key");
    return key;
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
