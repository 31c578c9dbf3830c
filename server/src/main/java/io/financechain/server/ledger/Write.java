package io.financechain.server.ledger;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A request, with what a caller can add to one of any kind.
 *
 * @param actor the name of the caller's token
 * @param idempotencyKey empty for none
 * @param group null unless it is an item of an atomic group
 * @param effectiveMicros the date under which it is to be booked, or {@link #UNDATED}
 */
public record Write(
    Request request,
    String actor,
    String keyNamespace,
    String idempotencyKey,
    Pairs metadata,
    List<Signature> signatures,
    List<Condition> conditions,
    @Nullable GroupPlace group,
    long effectiveMicros)
    implements Submission {
  /** The formats have no time before the first microsecond of 1970. */
  public static final long UNDATED = 0;

  /** Makes one with no condition or date, and in no group. */
  public Write(
      Request request,
      String actor,
      String keyNamespace,
      String idempotencyKey,
      Pairs metadata,
      List<Signature> signatures) {
    this(
        request,
        actor,
        keyNamespace,
        idempotencyKey,
        metadata,
        signatures,
        List.of(),
        null,
        UNDATED);
  }

  /** Returns a request by nobody, with nothing added. */
  public static Write of(Request request) {
    return new Write(request, "", "", "", Pairs.NONE, List.of());
  }

  /** Returns it as an item of a group, or with null as one of none. */
  public Write in(@Nullable GroupPlace place) {
    return new Write(
        request,
        actor,
        keyNamespace,
        idempotencyKey,
        metadata,
        signatures,
        conditions,
        place,
        effectiveMicros);
  }

  public Write bookedAt(long micros) {
    return new Write(
        request,
        actor,
        keyNamespace,
        idempotencyKey,
        metadata,
        signatures,
        conditions,
        group,
        micros);
  }

  public boolean isDated() {
    return effectiveMicros != UNDATED;
  }

  public boolean hasKey() {
    return !idempotencyKey.isEmpty();
  }

  /** Returns its key, which it must have. */
  public Key key() {
    return new Key(keyNamespace, idempotencyKey);
  }

  /** Passes each account that it names, some more than once. */
  public void accounts(Consumer<String> sink) {
    request.accounts(sink);
    for (int i = 0; i < conditions.size(); i++) {
      sink.accept(conditions.get(i).accountId());
    }
  }

  /** Returns what it uses that needs API level 2, or null if it uses nothing of that. */
  public @Nullable String levelTwoFeature() {
    if (group != null) {
      return "Atomic";
    }
    if (isDated()) {
      return "effective_at";
    }
    return conditions.isEmpty() ? request.levelTwoFeature() : "conditions";
  }
}
