package io.financechain.compat;

import io.financechain.client.AccountOptions;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.Outcome;
import io.financechain.client.Range;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Transaction;
import io.financechain.client.Write;
import io.financechain.format.VerificationException;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.Checkpoint;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A user's program, compiled against the released SDK. What it prints is the same on each run. */
final class SdkProgram {
  private static final BigDecimal TEN = BigDecimal.TEN;
  private static final BigDecimal ONE = BigDecimal.ONE;

  private final LedgerClient client;

  private SdkProgram(LedgerClient client) {
    this.client = client;
  }

  /** Takes the server's address and the name of a ledger to make. */
  public static void main(String[] arguments) throws VerificationException {
    try (LedgerClient client =
        LedgerClient.builder(arguments[0])
            .token(Caller.ROOT.token())
            .ledger(arguments[1])
            .build()) {
      print("ledger", client.admin().createLedger(arguments[1], "EUR", 0).getDefaultAsset());
      SdkProgram program = new SdkProgram(client);
      Receipt first = client.submit(Write.deposit("alice", new BigDecimal("100")).key("first"));
      Checkpoint early = client.verify(first);
      program.write();
      program.sign();
      program.beRefused();
      program.read(first);
      program.prove(early);
      program.administer();
    }
  }

  private void write() throws VerificationException {
    show(client.withdraw("alice", ONE));
    Receipt paid = client.transfer("alice", "bob", new BigDecimal("12.50"));
    show(paid);
    show(client.reverse(paid.sequence()));
    show(client.defineAsset("PTS", 0));
    show(client.openAccount("credit", AccountOptions.none().asset("PTS").overdraftLimit(TEN)));
    show(
        client.post(
            List.of(
                Leg.transfer("credit", "club", ONE).in("PTS"),
                Leg.deposit("bob", TEN),
                Leg.withdraw("bob", ONE))));
    show(
        client.updateAccount(
            "club", AccountOptions.none().status(AccountStatus.FROZEN).metadata(Map.of("a", "b"))));
    show(
        client.captureHold(
            client.placeHold("alice", "hotel", TEN, Duration.ofDays(1)).sequence(), ONE));
    show(client.releaseHold(client.submit(Write.placeHold("alice", "hotel", TEN)).sequence()));
    show(client.submit(Write.placeHold("alice", "hotel", ONE).metadata(Map.of("room", "7"))));
    Write keyed = Write.deposit("yen", TEN, "JPY").key("yen");
    for (Outcome outcome : client.batch(List.of(keyed, keyed, Write.withdraw("ghost", ONE)))) {
      attempt(outcome::receipt);
    }
    Stream.generate(() -> client.depositAsync("long", ONE))
        .limit(250)
        .toList()
        .forEach(CompletableFuture::join);
  }

  private void sign() throws VerificationException {
    show(
        client.openAccount(
            "vault", AccountOptions.none().ownerKey(Owners.KEYS.get(0).publicKey())));
    show(client.deposit("vault", TEN));
    show(client.submit(Write.transfer("vault", "bob", ONE).signedBy("vault", Owners.KEYS.get(0))));
    show(client.recoverOwnerKey("vault", Owners.KEYS.get(1).publicKey(), "lost", Map.of()));
    attempt(
        () -> client.submit(Write.withdraw("vault", ONE).signedBy("vault", Owners.KEYS.get(0))));
  }

  private void beRefused() {
    Write tooMuch = Write.withdraw("bob", new BigDecimal("999")).key("too-much");
    attempt(() -> client.submit(tooMuch));
    attempt(() -> client.submit(tooMuch));
    attempt(() -> client.submit(Write.withdraw("bob", ONE).key("first")));
    attempt(() -> client.deposit("bob", new BigDecimal("0.001")));
    attempt(() -> client.openAccount("bob", AccountOptions.none()));
    attempt(() -> client.withdraw("club", ONE));
    attempt(() -> client.balance("ghost"));
  }

  private void read(Receipt first) {
    print("sequence", client.ledger().getSequence());
    print(
        "balance",
        client.balance("alice").available(),
        client.balance("alice", first.time()).balance());
    print("account", client.account("club").status(), client.account("club").metadata());
    client
        .accounts("")
        .forEach(
            one -> print("listed", one.id(), one.balance(), one.held(), one.asset(), one.height()));
    print("blocks", client.blocks("long", Range.all()).count());
    client
        .blocks("bob", Range.all().newestFirst())
        .forEach(one -> print("block", one.height(), one.change(), one.counterparties()));
    print(
        "by key", client.transactionByKey("first").sequence(), client.transaction(3).reversedBy());
    client
        .holds("alice")
        .forEach(one -> print("hold", one.id(), client.hold(one.id()).status(), one.metadata()));
    print("incoming", client.incomingHolds("hotel").count());
    client
        .totals()
        .forEach(one -> print("totals", one.asset(), one.in(), one.out(), one.sumOfBalances()));
    try (Stream<Transaction> watch = client.watch(0)) {
      watch
          .limit(15)
          .forEach(
              one -> print("watched", one.sequence(), one.type(), one.actor(), one.legs().size()));
    }
  }

  private void prove(Checkpoint early) throws VerificationException {
    print("chain", client.verifyChain("long").getValid());
    print("statement", client.verifyStatement("long", Range.all()).blocks().size());
    print("statement", client.verifyStatement("alice", Range.all()).blocks().size());
    print("since", client.verifySince(early).getSize());
  }

  private void administer() {
    print("ledgers", client.admin().ledgers().anyMatch(one -> one.getName().equals("default")));
    print("nodes", client.admin().cluster().getNodesCount());
    attempt(() -> client.admin().removeNode("n2"));
    print("backup", client.backup().mapToInt(piece -> piece.size()).sum() > 0);
    print("reset", client.reset().getArchivedAs().isEmpty(), client.ledger().getSequence());
  }

  private void show(Receipt receipt) throws VerificationException {
    print("receipt", receipt.sequence(), receipt.balances(), client.verify(receipt).getSize());
  }

  private static void attempt(Supplier<Object> call) {
    try {
      print("done", call.get() instanceof Receipt receipt && receipt.replayed());
    } catch (RefusedException e) {
      print("refused", e.getClass().getSimpleName(), e.reason(), e.accountId(), e.replayed());
    }
  }

  private static void print(Object... values) {
    System.out.println(List.of(values));
  }
}
