package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static io.financechain.v1.ErrorReason.SIGNATURE_REQUIRED;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Ed25519Keys;
import io.financechain.format.Limits;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import java.util.HashSet;
import java.util.Set;

/**
 * Owners' signatures, checked in two halves. Whether a signature matches its request is slow to
 * find out and never changes, so that is done before the accounts' turn. Whether its key is the
 * account's owner key can change, so that is done inside.
 */
public final class Owners {
  private static final int MAX_SIGNATURES = Limits.TRANSACTION_LEGS;

  private Owners() {}

  /** Returns whether {@link #checkKeysAndSignatures} has work to do. */
  public static boolean needsCryptography(Transaction proposal) {
    return proposal.getSignaturesCount() > 0 || !proposal.getAccount().getOwnerKey().isEmpty();
  }

  /** Refuses a well-formed proposal that has a false signature, or sets a key that nobody has. */
  public static void checkKeysAndSignatures(String ledgerId, Transaction proposal) {
    ByteString newKey = proposal.getAccount().getOwnerKey();
    if (!newKey.isEmpty() && !Ed25519Keys.isPublicKey(newKey)) {
      throw RefusalException.invalid("owner_key must be an Ed25519 public key of 32 raw bytes");
    }
    if (proposal.getSignaturesCount() == 0) {
      return;
    }
    ByteString request = Canonical.request(ledgerId, proposal);
    for (Signature signature : proposal.getSignaturesList()) {
      if (!Ed25519Keys.verifies(signature.getPublicKey(), request, signature.getSignature())) {
        throw RefusalException.ofAccount(
            SIGNATURE_INVALID,
            signature.getAccountId(),
            "has a signature that was not made for this request on this ledger");
      }
    }
  }

  static void checkForm(Transaction proposal) {
    if (proposal.getSignaturesCount() == 0) {
      return;
    }
    if (proposal.getSignaturesCount() > MAX_SIGNATURES) {
      throw RefusalException.invalid("signatures is past the limit of " + MAX_SIGNATURES);
    }
    if (proposal.getIdempotencyKey().isEmpty()) {
      throw RefusalException.invalid(
          "idempotency_key is required with signatures, so that they cannot be used twice");
    }
    Set<String> signed = new HashSet<>();
    for (Signature signature : proposal.getSignaturesList()) {
      String field = "signatures[" + signed.size() + "].account_id";
      Names.checkAccountId(field, signature.getAccountId());
      if (!signed.add(signature.getAccountId())) {
        throw RefusalException.invalid(field + " repeats an earlier one");
      }
    }
  }

  /** Refuses a proposal, with true signatures, that an account's owner has not signed. */
  static void requireConsent(Head account, Transaction proposal) {
    ByteString ownerKey = account.settings().ownerKey();
    if (ownerKey.isEmpty()) {
      return;
    }
    for (Signature signature : proposal.getSignaturesList()) {
      if (signature.getAccountId().equals(account.id())) {
        if (signature.getPublicKey().equals(ownerKey)) {
          return;
        }
        throw RefusalException.ofAccount(
            SIGNATURE_INVALID, account.id(), "has an owner key other than the one that signed");
      }
    }
    throw RefusalException.ofAccount(
        SIGNATURE_REQUIRED, account.id(), "needs a signature by its owner key");
  }
}
