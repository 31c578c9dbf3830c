package io.financechain.server.store.database;

/** What a failure of a ledger's files calls for. */
public enum Remedy {
  /** The files may be sound, and something keeps them from being used, such as a full disk. */
  MEND,
  /** What is damaged can perhaps be made anew from the journal. */
  REBUILD,
  /** Acknowledged writes may be lost, and a rebuild has to be forced. */
  FORCE,
  /** A rebuild cannot help. */
  RESTORE,
  /** The message says what to do. */
  STATED;

  public static final String MEND_ADVICE =
      "Mend the cause, such as a permission or a full or failing disk, and try again";
}
