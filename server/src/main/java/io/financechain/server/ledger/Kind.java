package io.financechain.server.ledger;

/** The kinds of request. Each name is that of the transaction's type, and is hashed. */
public enum Kind {
  DEPOSIT,
  WITHDRAW,
  TRANSFER,
  POST,
  REVERSE,
  PLACE_HOLD,
  CAPTURE_HOLD,
  RELEASE_HOLD,
  EXPIRE_HOLD,
  OPEN_ACCOUNT,
  UPDATE_ACCOUNT,
  DEFINE_ASSET,
  RECOVER_OWNER_KEY,
  FALLBACK_TRANSFER,
  REFUND,
  /** Only of a transaction: its request is a plain {@link #REVERSE}. */
  REVERSE_REST,
  PARTIAL_CAPTURE,
  ADJUST_HOLD,
  UPDATE_LEDGER,
  SEAL
}
