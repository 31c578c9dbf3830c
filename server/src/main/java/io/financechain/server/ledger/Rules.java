package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ASSET_EXISTS;

import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import io.financechain.v1.Transaction;

/**
 * Decides proposals. Each operation is a ladder of refusals in a fixed order, and changes nothing.
 *
 * <p>Audits run these rules again over old journals. So a change that would refuse or alter what
 * they once accepted must raise {@link #VERSION}, and keep the old behaviour for old transactions.
 */
public final class Rules {
  public static final int VERSION = 1;

  private Rules() {}

  /** Decides a proposal that has passed {@link Validation} and whose signatures are true. */
  public static Decision decide(Transaction proposal, Books books, long nowMicros) {
    Worksheet sheet = new Worksheet(books);
    try {
      // First, so that this refusal depends on no account: assets are read outside their turn.
      Needs.assets(proposal, sheet::requireAsset);
      return switch (proposal.getType()) {
        case DEPOSIT, WITHDRAW, TRANSFER, POST -> LegRules.post(proposal, sheet);
        case REVERSE -> LegRules.reverse(proposal, sheet);
        case PLACE_HOLD -> HoldRules.place(proposal, sheet);
        case CAPTURE_HOLD -> HoldRules.capture(proposal, sheet, nowMicros);
        case RELEASE_HOLD -> HoldRules.release(proposal, sheet, nowMicros);
        case EXPIRE_HOLD -> HoldRules.expire(proposal, sheet, nowMicros);
        case OPEN_ACCOUNT -> AccountRules.open(proposal, sheet);
        case UPDATE_ACCOUNT -> AccountRules.update(proposal, sheet);
        case RECOVER_OWNER_KEY -> AccountRules.recoverOwnerKey(proposal, sheet);
        case DEFINE_ASSET -> defineAsset(proposal, books);
        case TYPE_UNSPECIFIED, UNRECOGNIZED ->
            throw new IllegalArgumentException("the proposal was not validated");
      };
    } catch (RefusalException e) {
      return new Decision.Refused(e.refusal());
    }
  }

  private static Decision defineAsset(Transaction proposal, Books books) {
    Asset known = books.asset(proposal.getAsset().getCode());
    if (known != null) {
      throw new RefusalException(
          ASSET_EXISTS,
          "asset " + known.getCode() + " exists already, with scale " + known.getScale());
    }
    return new Decision.Approved(proposal.toBuilder());
  }
}
