package io.financechain.server.wire;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Timestamps;
import io.financechain.format.Micros;
import io.financechain.format.Proposals;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Condition;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.PreviewRequest;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WithdrawRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Reads the API's requests as one caller's writes. Their values are not checked here: {@link
 * RefusalException} is thrown only for a request that has no such shape.
 *
 * @param actor the name of the caller's token
 */
public record ApiWrites(String actor, String keyNamespace) {
  public ApiWrite of(BatchItem item) {
    return switch (item.getWriteCase()) {
      case DEPOSIT -> of(item.getDeposit());
      case WITHDRAW -> of(item.getWithdraw());
      case TRANSFER -> of(item.getTransfer());
      case POST -> of(item.getPost());
      case REVERSE -> of(item.getReverse());
      case PLACE_HOLD -> of(item.getPlaceHold());
      case CAPTURE_HOLD -> of(item.getCaptureHold());
      case RELEASE_HOLD -> of(item.getReleaseHold());
      case OPEN_ACCOUNT -> of(item.getOpenAccount());
      case UPDATE_ACCOUNT -> of(item.getUpdateAccount());
      case DEFINE_ASSET -> of(item.getDefineAsset());
      case REFUND -> of(item.getRefund());
      case ADJUST_HOLD -> of(item.getAdjustHold());
      case UPDATE_LEDGER -> asItem(item.getUpdateLedger());
      case ATOMIC -> of(item.getAtomic());
      case GUARDED -> of(item.getGuarded());
      case WRITE_NOT_SET ->
          throw RefusalException.invalid("an item needs a write, such as deposit or transfer");
    };
  }

  public ApiWrite of(DepositRequest r) {
    Request request = new Request.Deposit(id(r.getDestination()), r.getAmount(), r.getAsset());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(WithdrawRequest r) {
    Request request =
        new Request.Withdraw(id(r.getOrigin()), r.getAmount(), r.getAsset(), r.getUpTo());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(TransferRequest r) {
    Request request =
        new Request.Transfer(
            id(r.getOrigin()),
            id(r.getDestination()),
            r.getAmount(),
            r.getAsset(),
            r.getUpTo(),
            ids(r.getFallbackOriginsList(), ApiWrites::id));
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(PostRequest r) {
    Request request = new Request.Post(legs(r.getLegsList(), ApiWrites::id));
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(ReverseRequest r) {
    Request request = new Request.Reverse(r.getSequence());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(RefundRequest r) {
    Request request = new Request.Refund(r.getSequence(), r.getAmountsList());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(PlaceHoldRequest r) {
    Long expiresIn = r.hasExpiresIn() ? micros(r.getExpiresIn()) : null;
    Request request =
        new Request.PlaceHold(
            id(r.getOrigin()), id(r.getDestination()), r.getAmount(), expiresIn, r.getExternal());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(CaptureHoldRequest r) {
    Request request = new Request.CaptureHold(r.getHoldId(), r.getAmount(), r.getKeepOpen());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(
        r.hasEffectiveAt() ? dated(write, r.getEffectiveAt()) : write,
        r.getLedger(),
        r.getExpectedLedgerId());
  }

  public ApiWrite of(AdjustHoldRequest r) {
    Request request =
        new Request.AdjustHold(
            r.getHoldId(),
            r.hasAmount() ? r.getAmount() : null,
            r.hasExpiresIn() ? micros(r.getExpiresIn()) : null);
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(ReleaseHoldRequest r) {
    Request request = new Request.ReleaseHold(r.getHoldId());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(OpenAccountRequest r) {
    Request request =
        new Request.OpenAccount(
            id(r.getAccountId()),
            r.getAsset(),
            r.getOverdraftLimit().isEmpty() ? "0" : r.getOverdraftLimit(),
            r.getOwnerKey(),
            Pairs.of(r.getAccountMetadataMap()));
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  /** What a mask or an empty value means is part of what owners sign, so the contract says it. */
  public ApiWrite of(UpdateAccountRequest r) {
    Request request;
    try {
      request =
          RecordedRequests.update(
              Proposals.of(BatchItem.newBuilder().setUpdateAccount(r).build()).build());
    } catch (IllegalArgumentException e) {
      throw RefusalException.invalid(requireNonNull(e.getMessage()));
    }
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(DefineAssetRequest r) {
    Request request = new Request.DefineAsset(r.getCode(), r.getScale());
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(RecoverOwnerKeyRequest r) {
    Request request = new Request.RecoverOwnerKey(id(r.getAccountId()), r.getOwnerKey());
    Write write =
        write(request, r.getIdempotencyKey(), r.getMetadataMap(), List.of(), r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(UpdateLedgerRequest r) {
    if (r.hasClosedBefore() && !Timestamps.isValid(r.getClosedBefore())) {
      throw RefusalException.invalid("closed_before is not a time in the years 1 to 9999");
    }
    Request request =
        new Request.UpdateLedger(
            r.hasStrict() ? r.getStrict() : null,
            r.hasClosedBefore() ? Micros.of(r.getClosedBefore()) : null,
            /* raisesLevel= */ r.getApiLevel() == ApiLevels.LATEST);
    Write write =
        write(
            request,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    return new ApiWrite(write, r.getLedger(), r.getExpectedLedgerId());
  }

  public ApiWrite of(AtomicRequest r) {
    return ApiGroups.read(this, r.getItemsList(), r.getLedger(), r.getExpectedLedgerId(), false);
  }

  public ApiWrite of(PreviewRequest r) {
    return ApiGroups.read(this, r.getItemsList(), r.getLedger(), r.getExpectedLedgerId(), true);
  }

  private ApiWrite asItem(UpdateLedgerRequest r) {
    if (r.hasApiLevel()) {
      throw RefusalException.invalid(
          "api_level can be given only to the call UpdateLedger, and not in an item");
    }
    return of(r);
  }

  static List<Request.PostLeg> legs(
      List<io.financechain.v1.Leg> given, UnaryOperator<String> accountId) {
    List<Request.PostLeg> legs = new ArrayList<>(given.size());
    for (var leg : given) {
      legs.add(
          new Request.PostLeg(
              accountId.apply(leg.getOrigin()),
              accountId.apply(leg.getDestination()),
              leg.getAmount(),
              leg.getAsset(),
              leg.getUpTo(),
              ids(leg.getFallbackOriginsList(), accountId),
              leg.getExternal()));
    }
    return legs;
  }

  static List<Condition> conditions(
      List<io.financechain.v1.Condition> given, UnaryOperator<String> accountId) {
    return given.isEmpty()
        ? List.of()
        : given.stream()
            .map(
                c ->
                    new Condition(
                        accountId.apply(c.getAccountId()),
                        c.hasHeight() ? c.getHeight() : null,
                        c.hasMinAvailable() ? c.getMinAvailable() : null,
                        c.hasMaxBalance() ? c.getMaxBalance() : null))
            .toList();
  }

  static List<Signature> signatures(
      List<io.financechain.v1.Signature> given, UnaryOperator<String> accountId) {
    return given.isEmpty()
        ? List.of()
        : given.stream()
            .map(
                s ->
                    new Signature(
                        accountId.apply(s.getAccountId()), s.getPublicKey(), s.getSignature()))
            .toList();
  }

  private Write write(
      Request request,
      String key,
      Map<String, String> metadata,
      List<io.financechain.v1.Signature> signatures,
      List<io.financechain.v1.Condition> conditions) {
    return new Write(
        request,
        actor,
        keyNamespace,
        key,
        Pairs.of(metadata),
        signatures(signatures, ApiWrites::id),
        conditions(conditions, ApiWrites::id),
        null,
        Write.UNDATED);
  }

  static Write dated(Write write, Timestamp date) {
    if (!Timestamps.isValid(date) || Micros.of(date) <= 0) {
      throw RefusalException.invalid("effective_at must be a time after the start of 1970");
    }
    return write.bookedAt(Micros.of(date));
  }

  private static long micros(com.google.protobuf.Duration expiresIn) {
    try {
      return Micros.of(expiresIn);
    } catch (IllegalArgumentException e) {
      throw RefusalException.invalid("expires_in: " + e.getMessage());
    }
  }

  private static List<String> ids(List<String> given, UnaryOperator<String> accountId) {
    return given.isEmpty() ? List.of() : given.stream().map(accountId).toList();
  }

  private static String id(String accountId) {
    return Proposals.accountId(accountId);
  }
}
