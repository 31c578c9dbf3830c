package io.financechain.server.ledger;

import io.financechain.server.refusal.RefusalException;

/** The levels of a ledger. A level says which writes it takes, and so which verifier it needs. */
public final class ApiLevels {
  /** It takes only what the rules of version 1 can check. */
  public static final int FIRST = 1;

  /** It takes all that this program can do. */
  public static final int LATEST = 2;

  private ApiLevels() {}

  /** Reads a level from a record. Those of version 0.1 have none, and so a zero. */
  public static int read(int stored) {
    return Math.max(FIRST, stored);
  }

  /** Returns a level for a record, so that version 0.1 can read one of the first level. */
  public static int stored(int level) {
    return level == FIRST ? 0 : level;
  }

  /** Refuses a write that a ledger's level does not allow. */
  public static void require(int level, Write write) {
    String feature = level >= LATEST ? null : write.levelTwoFeature();
    if (feature != null
        && !(write.request() instanceof Request.UpdateLedger update && update.raisesLevel())) {
      require(level, feature);
    }
  }

  /** Refuses something of the latest level, unless a ledger has that. */
  public static void require(int level, String feature) {
    if (level < LATEST) {
      throw RefusalException.invalid(
          "%s needs api_level %s, and this ledger has %s; once its auditors have upgraded, an admin raises that with 'financechain ledger upgrade'"
              .formatted(feature, LATEST, level));
    }
  }
}
