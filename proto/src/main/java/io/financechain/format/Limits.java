package io.financechain.format;

/** The limits that both ends of a call need to know. */
public final class Limits {
  /** The size of a request or a reply. */
  public static final int MESSAGE_BYTES = 4 << 20;

  /** The items of a batch. */
  public static final int BATCH_ITEMS = 8192;

  /** The legs of all the items of a batch. */
  public static final int BATCH_LEGS = 8192;

  /** The legs of one transaction. */
  public static final int TRANSACTION_LEGS = 256;

  /** The items of an atomic group. */
  public static final int GROUP_ITEMS = 256;

  /** The legs of all the items of an atomic group, and also their signatures. */
  public static final int GROUP_LEGS = 1024;

  /** The fallback origins of a leg. */
  public static final int FALLBACK_ORIGINS = 8;

  /** The conditions of a write. */
  public static final int CONDITIONS = 16;

  /** The text of an amount. */
  public static final int AMOUNT_CHARACTERS = 64;

  private Limits() {}
}
