package io.financechain.server.gateway;

import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.v1.AccountHead;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.Receipt;
import io.financechain.v1.ResetRequest;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.vertx.core.Future;
import java.math.BigDecimal;
import java.util.Map;
import java.util.StringJoiner;

/** The `/event`, `/balance` and `/reset` contract, to the byte. */
final class OriginalRoutes {
  private static final int MAX_EVENT_BYTES = 64 * 1024;

  private final Channel services;

  OriginalRoutes(Channel services) {
    this.services = services;
  }

  Future<?> event(Exchange exchange) {
    Map<String, String> query = query(exchange);
    return exchange
        .readBody(MAX_EVENT_BYTES, Event::parse)
        .compose(event -> sendAsMeant(exchange, event, query))
        .onSuccess(body -> exchange.answer(201, Exchange.JSON, body))
        .recover(failure -> refuse(exchange, failure));
  }

  Future<?> balance(Exchange exchange) {
    Map<String, String> query = query(exchange);
    String accountId = query.getOrDefault("account_id", "");
    String asset = Conditions.of(query).get(Conditions.ASSET);
    GetBalanceRequest.Builder request = GetBalanceRequest.newBuilder().setAccountId(accountId);
    if (!query.getOrDefault("at", "").isEmpty()) {
      Messages.setFromText(request, "at", query.getOrDefault("at", ""));
    }
    return exchange
        .call(services, LedgerServiceGrpc.getGetBalanceMethod(), request.build())
        .map(
            balance -> {
              if (!asset.isEmpty() && !asset.equals(balance.getAsset())) {
                throw RefusalException.otherAsset(accountId, balance.getAsset(), asset);
              }
              return number(balance.getBalance());
            })
        .onSuccess(number -> exchange.answer(200, Exchange.JSON, number))
        .recover(failure -> refuse(exchange, failure));
  }

  Future<?> reset(Exchange exchange) {
    Map<String, String> query = query(exchange);
    return exchange
        .readBody(
            MAX_EVENT_BYTES,
            body ->
                Event.conditionsIfAny(body)
                    .and(query)
                    .requireDefaultLedger()
                    .get(Conditions.LEDGER_ID))
        .compose(
            ledgerId ->
                exchange.call(
                    services,
                    AdminServiceGrpc.getResetMethod(),
                    ResetRequest.newBuilder().setExpectedLedgerId(ledgerId).build()))
        .onSuccess(done -> exchange.answer(200, Exchange.TEXT, "OK"));
  }

  private static Map<String, String> query(Exchange exchange) {
    Map<String, String> query = Encodings.query(exchange.request.query());
    Conditions.of(query).requireDefaultLedger();
    return query;
  }

  private Future<String> sendAsMeant(Exchange exchange, Event event, Map<String, String> query) {
    Event meant;
    try {
      meant = event.asMeant(query);
    } catch (RefusalException e) {
      return replayOrFail(exchange, event, e);
    }
    if (meant.equals(event)) {
      return send(exchange, event);
    }
    return Future.succeededFuture(meant)
        .compose(whole -> send(exchange, whole))
        .recover(failure -> replayOrFail(exchange, event, failure));
  }

  /**
   * Its key may have been used by this very request, read by its exact names alone. Sent so under a
   * key that is known to be used, it gets that outcome again and can move no money.
   */
  private Future<String> replayOrFail(Exchange exchange, Event event, Throwable failure) {
    String key = event.key().isEmpty() ? exchange.idempotencyKey() : event.key();
    if (key.isEmpty()) {
      return Future.failedFuture(failure);
    }
    if (failure instanceof StatusRuntimeException
        && Statuses.reason(Errors.status(failure)) == ErrorReason.IDEMPOTENCY_KEY_REUSED) {
      return send(exchange, event);
    }
    return exchange
        .call(
            services,
            LedgerServiceGrpc.getGetTransactionMethod(),
            GetTransactionRequest.newBuilder().setIdempotencyKey(key).build())
        .compose(made -> send(exchange, event))
        .recover(notItsOwn -> Future.failedFuture(failure));
  }

  private Future<String> send(Exchange exchange, Event event) {
    String key = exchange.idempotencyKey();
    return switch (event.type()) {
      case DEPOSIT ->
          exchange
              .call(services, LedgerServiceGrpc.getDepositMethod(), event.deposit(key))
              .map(receipt -> accounts(receipt, "destination"));
      case WITHDRAW ->
          exchange
              .call(services, LedgerServiceGrpc.getWithdrawMethod(), event.withdraw(key))
              .map(receipt -> accounts(receipt, "origin"));
      case TRANSFER ->
          exchange
              .call(services, LedgerServiceGrpc.getTransferMethod(), event.transfer(key))
              .map(receipt -> accounts(receipt, "origin", "destination"));
    };
  }

  private static String accounts(Receipt receipt, String... roles) {
    StringJoiner body = new StringJoiner(",", "{", "}");
    for (int i = 0; i < roles.length; i++) {
      AccountHead account = receipt.getAccounts(i);
      body.add(
          "\""
              + roles[i]
              + "\":{\"id\":"
              + Json.quote(account.getAccountId())
              + (account.getBalance().isEmpty()
                  ? ""
                  : ",\"balance\":" + number(account.getBalance()))
              + "}");
    }
    return body.toString();
  }

  private static <T> Future<T> refuse(Exchange exchange, Throwable failure) {
    if (!(failure instanceof StatusRuntimeException)) {
      return Future.failedFuture(failure);
    }
    switch (Statuses.reason(Errors.status(failure))) {
      case ACCOUNT_NOT_FOUND -> exchange.answer(404, Exchange.JSON, "0");
      case INSUFFICIENT_FUNDS ->
          exchange.answer(422, Exchange.JSON, Errors.original("insufficient funds"));
      case SAME_ACCOUNT ->
          exchange.answer(
              422, Exchange.JSON, Errors.original("cannot transfer to the same account"));
      default -> exchange.fail(failure);
    }
    return Future.succeededFuture();
  }

  private static String number(String amount) {
    return new BigDecimal(amount).stripTrailingZeros().toPlainString();
  }
}
