package io.financechain.server.api.http;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.Statuses;
import io.financechain.v1.AccountHead;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.GetBalanceRequest;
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
  private static final String EXPECTED_ID = "expected_ledger_id";

  private final Channel services;

  OriginalRoutes(Channel services) {
    this.services = services;
  }

  Future<?> event(Exchange exchange) {
    Event.requireServed(query(exchange));
    return exchange
        .readBody(MAX_EVENT_BYTES, Event::parse)
        .compose(event -> send(exchange, event))
        .onSuccess(body -> exchange.answer(201, Exchange.JSON, body))
        .recover(failure -> refuse(exchange, failure));
  }

  Future<?> balance(Exchange exchange) {
    String accountId = query(exchange).getOrDefault("account_id", "");
    return exchange
        .call(
            services,
            LedgerServiceGrpc.getGetBalanceMethod(),
            GetBalanceRequest.newBuilder().setAccountId(accountId).build())
        .onSuccess(balance -> exchange.answer(200, Exchange.JSON, number(balance.getBalance())))
        .recover(failure -> refuse(exchange, failure));
  }

  Future<?> reset(Exchange exchange) {
    String inQuery = query(exchange).getOrDefault(EXPECTED_ID, "");
    return exchange
        .readBody(MAX_EVENT_BYTES, body -> Event.requireDefaultLedger(Event.fieldsIfAny(body)))
        .map(
            fields ->
                ResetRequest.newBuilder()
                    .setExpectedLedgerId(fields.getOrDefault(EXPECTED_ID, inQuery)))
        .compose(
            request -> exchange.call(services, AdminServiceGrpc.getResetMethod(), request.build()))
        .onSuccess(done -> exchange.answer(200, Exchange.TEXT, "OK"));
  }

  @CanIgnoreReturnValue
  private static Map<String, String> query(Exchange exchange) {
    return Event.requireDefaultLedger(Encodings.query(exchange.request.query()));
  }

  private Future<String> send(Exchange exchange, Event event) {
    String key = exchange.idempotencyKey(event.key());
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
