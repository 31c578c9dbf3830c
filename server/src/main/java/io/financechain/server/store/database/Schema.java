package io.financechain.server.store.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import java.util.Set;

/** The kinds of database, each with its families under their stored names. */
public enum Schema {
  /** A ledger's truth. */
  JOURNAL(Map.of(Family.TIP, "default", Family.JOURNAL, "journal", Family.REFUSALS, "refusals")),

  /** All that is derived from a journal. */
  INDEX(Map.of(Family.DERIVED, "default")),

  /**
   * The one database of a folder of format 1, which is only ever read. Its small tables lie beside
   * the tip, and its keys that made a transaction among the refused ones.
   */
  FORMAT_ONE(
      Map.of(
          Family.TIP, "default",
          Family.JOURNAL, "journal",
          Family.REFUSALS, "keys",
          Family.DERIVED, "heads"));

  private final ImmutableSortedMap<Family, String> names;

  Schema(Map<Family, String> names) {
    this.names = ImmutableSortedMap.copyOf(names);
  }

  Set<Family> families() {
    return names.keySet();
  }

  byte[] storedName(Family family) {
    return requireNonNull(names.get(family)).getBytes(UTF_8);
  }
}
