package io.financechain.server.ledger;

/**
 * Decides writes. Each operation is a ladder of refusals in a fixed order, and changes nothing.
 *
 * <p>Audits run these rules again over old journals. So a change that would refuse or alter what
 * they once accepted must raise {@link #VERSION}, and keep the old behaviour for old transactions.
 */
public final class Rules {
  public static final int VERSION = 1;

  private Rules() {}

  /** Decides a write that has passed {@link Validation} and whose signatures are true. */
  public static Decision decide(Write write, Books books, long nowMicros) {
    Request request = write.request();
    return switch (request.kind()) {
      case DEPOSIT, WITHDRAW, TRANSFER, POST ->
          LegRules.pay((Request.Payment) request, write, books);
      case REVERSE -> LegRules.reverse((Request.Reverse) request, write, books);
      case PLACE_HOLD -> HoldRules.place((Request.PlaceHold) request, write, books);
      case CAPTURE_HOLD, RELEASE_HOLD, EXPIRE_HOLD ->
          HoldRules.end((Request.HoldEnding) request, books, nowMicros);
      case OPEN_ACCOUNT -> AccountRules.open((Request.OpenAccount) request, books);
      case UPDATE_ACCOUNT -> AccountRules.update((Request.UpdateAccount) request, write, books);
      case RECOVER_OWNER_KEY -> AccountRules.recover((Request.RecoverOwnerKey) request, books);
      case DEFINE_ASSET -> define((Request.DefineAsset) request, books);
    };
  }

  private static Decision define(Request.DefineAsset request, Books books) {
    Asset known = books.asset(request.code());
    if (known != null) {
      return Refusals.assetExists(known);
    }
    return new Decision.Approved(Change.of(Asset.of(request.code(), request.scale())));
  }
}
