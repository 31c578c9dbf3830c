package io.financechain.load.scenarios;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.LedgerClient;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A ledger under load: its accounts and its callers. */
public record Branch(Bank bank, List<Caller> callers, int transactionsEach) {
  /** Makes ledgers until there are so many, and returns the names of all. */
  @CanIgnoreReturnValue
  static List<String> createLedgers(String addresses, int count) {
    List<String> names = new ArrayList<>(List.of("default"));
    try (LedgerClient client = LedgerClient.connect(addresses)) {
      while (names.size() < count) {
        String name = "ledger-" + names.size();
        client.admin().createLedger(name);
        names.add(name);
      }
    }
    return names;
  }

  /** Sets a ledger up for a workload. */
  public static Branch open(Workloads.Workload workload, Connections server, Shape shape)
      throws IOException {
    Bank bank = new Bank(server.channel);
    workload.setUp().run(server, bank, shape);
    return new Branch(bank, workload.callers(server, bank, shape), workload.transactions());
  }

  static List<Caller> callers(List<Branch> branches) {
    return branches.stream().flatMap(branch -> branch.callers().stream()).toList();
  }

  /** Throws unless the books are what the callers were told. */
  public void check() {
    bank.check(Caller.counts(callers).times(transactionsEach));
  }
}
