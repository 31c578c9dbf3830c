package io.financechain.server.shares;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;

/**
 * Against whom a call counts: a token's name, or a JWT's subject.
 *
 * @param name tells those of one kind apart
 */
public record Holder(Kind kind, String name) {
  /** All callers of a server that asks for no token, who may fill it. */
  public static final Holder ANYONE = new Holder(Kind.ANYONE, "");

  /** All who have shown no valid token, to a server that asks for one. */
  public static final Holder STRANGERS = new Holder(Kind.UNCHECKED, "");

  /** What is known of a holder. */
  public enum Kind {
    ANYONE,
    UNCHECKED,
    TOKEN,
    /** A token's backups, apart from its other calls. There is always room for one. */
    BACKUPS
  }

  public static Holder of(Caller caller) {
    return caller.isAnyone() ? ANYONE : new Holder(Kind.TOKEN, caller.name());
  }

  /** Returns the holder of a Backup call. */
  public static Holder ofBackup(Caller caller) {
    return !caller.isAnyone() && caller.scopes().contains(Scope.ADMIN) && !caller.isLimited()
        ? new Holder(Kind.BACKUPS, caller.name())
        : of(caller);
  }

  public boolean isAnyone() {
    return kind == Kind.ANYONE;
  }
}
