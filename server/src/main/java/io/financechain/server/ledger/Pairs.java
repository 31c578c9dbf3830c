package io.financechain.server.ledger;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Metadata: texts under distinct keys. They keep their order, which is no part of their value. */
public final class Pairs {
  public static final Pairs NONE = new Pairs(new String[0]);

  /** A key, its value, the next key, and so on. */
  private final String[] texts;

  private Pairs(String[] texts) {
    this.texts = texts;
  }

  public static Pairs of(Map<String, String> map) {
    if (map.isEmpty()) {
      return NONE;
    }
    String[] texts = new String[2 * map.size()];
    int next = 0;
    for (Map.Entry<String, String> pair : map.entrySet()) {
      texts[next++] = pair.getKey();
      texts[next++] = pair.getValue();
    }
    return new Pairs(texts);
  }

  /** Takes a key, its value, the next key, and so on. The keys must be distinct. */
  public static Pairs of(List<String> texts) {
    return texts.isEmpty() ? NONE : new Pairs(texts.toArray(new String[0]));
  }

  public int size() {
    return texts.length / 2;
  }

  public String key(int index) {
    return texts[2 * index];
  }

  public String value(int index) {
    return texts[2 * index + 1];
  }

  /** Returns how many characters its keys and values have. */
  public long characters() {
    long count = 0;
    for (String text : texts) {
      count += text.length();
    }
    return count;
  }

  /** Returns them in the order of their keys' UTF-8 bytes. */
  public Pairs sorted() {
    if (size() < 2) {
      return this;
    }
    // There are few, so each is inserted in its place.
    String[] sorted = new String[texts.length];
    for (int next = 0; next < texts.length; next += 2) {
      int place = next;
      while (place > 0 && precedes(texts[next], sorted[place - 2])) {
        sorted[place] = sorted[place - 2];
        sorted[place + 1] = sorted[place - 1];
        place -= 2;
      }
      sorted[place] = texts[next];
      sorted[place + 1] = texts[next + 1];
    }
    return new Pairs(sorted);
  }

  public Map<String, String> toMap() {
    Map<String, String> map = new LinkedHashMap<>();
    for (int i = 0; i < size(); i++) {
      map.put(key(i), value(i));
    }
    return map;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Pairs pairs && toMap().equals(pairs.toMap());
  }

  @Override
  public int hashCode() {
    return toMap().hashCode();
  }

  @Override
  public String toString() {
    return toMap().toString();
  }

  /** UTF-8 sorts as code points do, and Java's own order differs from that past U+FFFF. */
  private static boolean precedes(String one, String other) {
    for (int i = 0; i < Math.min(one.length(), other.length()); i++) {
      if (one.charAt(i) != other.charAt(i)) {
        return one.codePointAt(i) < other.codePointAt(i);
      }
    }
    return one.length() < other.length();
  }
}
