package io.financechain.server.ledger;

import java.util.List;

/**
 * A request, with what a caller can add to one of any kind.
 *
 * @param actor the name of the caller's token
 * @param idempotencyKey empty for none
 */
public record Write(
    Request request,
    String actor,
    String keyNamespace,
    String idempotencyKey,
    Pairs metadata,
    List<Signature> signatures) {
  /** Returns a request by nobody, with nothing added. */
  public static Write of(Request request) {
    return new Write(request, "", "", "", Pairs.NONE, List.of());
  }

  public boolean hasKey() {
    return !idempotencyKey.isEmpty();
  }

  /** Returns its key, which it must have. */
  public Key key() {
    return new Key(keyNamespace, idempotencyKey);
  }
}
