package io.financechain.server.ledger;

import io.financechain.format.Given;
import io.financechain.format.Limits;
import io.financechain.format.Micros;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.util.List;

/** Refuses proposals that no state of the ledger could accept. They never use up their key. */
public final class Validation {

  private static final long MAX_HOLD_MICROS = 36_525L * 86_400 * 1_000_000;

  private Validation() {}

  /**
   * Throws {@link RefusalException} if the proposal is malformed. Its cost is small and bounded.
   */
  public static void check(Transaction proposal) {
    Names.checkLength("idempotency_key", proposal.getIdempotencyKey());
    Names.checkMetadata("metadata", proposal.getMetadataMap());
    switch (proposal.getType()) {
      case DEPOSIT -> onlyLeg(proposal, false, true);
      case WITHDRAW -> onlyLeg(proposal, true, false);
      case TRANSFER -> onlyLeg(proposal, true, true);
      case POST -> legs(proposal);
      case REVERSE -> sequence("sequence", proposal.getReverses());
      case PLACE_HOLD -> newHold(proposal.getHold());
      case CAPTURE_HOLD, RELEASE_HOLD, EXPIRE_HOLD -> holdEnding(proposal);
      case OPEN_ACCOUNT -> newAccount(proposal.getAccount());
      case UPDATE_ACCOUNT -> update(proposal.getAccount(), proposal.getGivenFieldsList());
      case RECOVER_OWNER_KEY -> recovery(proposal.getAccount(), proposal.getGivenFieldsList());
      case DEFINE_ASSET -> Assets.check(proposal.getAsset());
      case TYPE_UNSPECIFIED, UNRECOGNIZED -> throw RefusalException.invalid("type is unknown");
    }
    Owners.checkForm(proposal);
  }

  /** Refuses a number that no transaction can have. */
  public static void sequence(String field, long sequence) {
    if (sequence < 1) {
      throw RefusalException.invalid(field + " must be 1 or more, but is " + sequence);
    }
  }

  /** Returns what the caller's request calls a field of a leg. */
  static String legField(Transaction proposal, int index, String name) {
    return proposal.getType() == Transaction.Type.POST ? "legs[" + index + "]." + name : name;
  }

  private static void onlyLeg(Transaction proposal, boolean hasOrigin, boolean hasDestination) {
    if (proposal.getLegsCount() != 1) {
      throw RefusalException.invalid("a " + proposal.getType() + " has exactly one leg");
    }
    Leg leg = proposal.getLegs(0);
    if ((!hasOrigin && !leg.getOrigin().isEmpty())
        || (!hasDestination && !leg.getDestination().isEmpty())) {
      throw RefusalException.invalid("a " + proposal.getType() + " names only one account");
    }
    leg(proposal, 0, hasOrigin, hasDestination);
  }

  private static void legs(Transaction proposal) {
    if (proposal.getLegsCount() == 0) {
      throw RefusalException.invalid("legs needs at least one leg");
    }
    if (proposal.getLegsCount() > Limits.TRANSACTION_LEGS) {
      throw RefusalException.invalid(
          "legs is past the limit of " + Limits.TRANSACTION_LEGS + " legs");
    }
    for (int i = 0; i < proposal.getLegsCount(); i++) {
      boolean hasOrigin = !proposal.getLegs(i).getOrigin().isEmpty();
      boolean hasDestination = !proposal.getLegs(i).getDestination().isEmpty();
      if (!hasOrigin && !hasDestination) {
        throw RefusalException.invalid("legs[" + i + "] needs an origin or a destination");
      }
      leg(proposal, i, hasOrigin, hasDestination);
    }
  }

  private static void leg(
      Transaction proposal, int index, boolean hasOrigin, boolean hasDestination) {
    Leg leg = proposal.getLegs(index);
    if (hasOrigin) {
      Names.checkAccountId(legField(proposal, index, "origin"), leg.getOrigin());
    }
    if (hasDestination) {
      Names.checkAccountId(legField(proposal, index, "destination"), leg.getDestination());
    }
    Amounts.checkSyntax(legField(proposal, index, "amount"), leg.getAmount());
    if (Needs.onlyChecksAsset(proposal)) {
      Names.checkLength("asset", leg.getAsset());
    } else if (!leg.getAsset().isEmpty()) {
      Assets.checkCode(legField(proposal, index, "asset"), leg.getAsset());
    }
  }

  private static void newHold(HoldTerms hold) {
    Names.checkAccountId("origin", hold.getOrigin());
    Names.checkAccountId("destination", hold.getDestination());
    Amounts.checkSyntax("amount", hold.getAmount());
    long micros = Micros.of(hold.getExpiresIn());
    if (hold.hasExpiresIn() && (micros <= 0 || micros > MAX_HOLD_MICROS)) {
      throw RefusalException.invalid(
          "expires_in must be more than zero and at most 100 years; leave it out for no expiry");
    }
  }

  private static void holdEnding(Transaction proposal) {
    sequence("hold_id", proposal.getHold().getHoldId());
    if (proposal.getLegsCount() > 0) {
      Amounts.checkSyntax("amount", proposal.getLegs(0).getAmount());
    }
  }

  private static void newAccount(AccountSettings account) {
    settings(account);
    Amounts.checkSyntax("overdraft_limit", account.getOverdraftLimit());
    if (!account.getAsset().isEmpty()) {
      Assets.checkCode("asset", account.getAsset());
    }
  }

  private static void update(AccountSettings account, List<String> given) {
    settings(account);
    if (given.isEmpty()) {
      throw RefusalException.invalid(
          "there is nothing to update: give status, overdraft_limit, owner_key or account_metadata."
              + " To clear one, name it in update_mask, as in \"update_mask\":\"account_metadata\":"
              + " without that, an empty value changes nothing");
    }
    if (given.contains(Given.OVERDRAFT_LIMIT)) {
      Amounts.checkSyntax("overdraft_limit", account.getOverdraftLimit());
    }
    if (given.contains(Given.STATUS)
        && (account.getStatusValue() == 0 || account.getStatus() == AccountStatus.UNRECOGNIZED)) {
      throw RefusalException.invalid(
          "status must be ACTIVE, FROZEN or CLOSED"
              + (account.getStatusValue() == 0
                  ? ", since update_mask names it and it cannot be cleared"
                  : ""));
    }
  }

  private static void recovery(AccountSettings account, List<String> given) {
    settings(account);
    if (account.getOwnerKey().isEmpty() || !given.equals(List.of(Given.OWNER_KEY))) {
      throw RefusalException.invalid("owner_key is required, and is all that a recovery changes");
    }
  }

  private static void settings(AccountSettings account) {
    Names.checkAccountId("account_id", account.getAccountId());
    Names.checkMetadata("account_metadata", account.getAccountMetadataMap());
  }
}
