package io.financechain.server.ledger.chain;

import org.jspecify.annotations.Nullable;

/** The accounts to which transactions are applied. */
public interface Heads {
  /** For a transaction that touches no account. */
  Heads NONE =
      new Heads() {
        @Override
        public @Nullable Head find(String id) {
          return null;
        }

        @Override
        public byte[] saltFor(String id) {
          throw new IllegalStateException("no account may be opened here");
        }

        @Override
        public void add(Head opened) {}
      };

  /** Returns the account, which may be changed in place, or null if it was never opened. */
  @Nullable Head find(String id);

  /** Returns the salt for an account that the transaction opens. */
  byte[] saltFor(String id);

  /** Takes an account that has just been opened. */
  void add(Head opened);
}
