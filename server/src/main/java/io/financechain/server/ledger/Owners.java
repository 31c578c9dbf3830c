package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Owners' consent. Whether a signature matches its request is slow to find out and never changes,
 * so that is checked before the accounts' turn. Whether its key is the account's owner key can
 * change, and is checked here.
 */
final class Owners {
  private Owners() {}

  /** Returns whether the account has no owner, or its owner has signed the write. */
  static boolean consents(Account account, Write write) {
    ByteString ownerKey = account.settings().ownerKey();
    if (ownerKey.isEmpty()) {
      return true;
    }
    Signature signature = signatureFor(account, write);
    return signature != null && signature.publicKey().equals(ownerKey);
  }

  static Decision.Refused noConsent(Account account, Write write) {
    return signatureFor(account, write) == null
        ? Refusals.unsigned(account)
        : Refusals.signedByAnother(account);
  }

  private static @Nullable Signature signatureFor(Account account, Write write) {
    for (Signature signature : write.signatures()) {
      if (signature.accountId().equals(account.id())) {
        return signature;
      }
    }
    return null;
  }
}
