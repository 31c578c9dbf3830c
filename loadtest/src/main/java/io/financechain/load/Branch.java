package io.financechain.load;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.LedgerClient;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** One of several ledgers under load: its callers, and the count of what they were told. */
record Branch(Bank bank, List<Driver.Caller> callers, AtomicReference<Counts> writes) {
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

  static Branch open(Workloads.Workload workload, Connections server, Shape shape) {
    Bank bank = new Bank(server.channel);
    workload.setUp().accept(bank, shape);
    AtomicReference<Counts> writes = new AtomicReference<>(Counts.NONE);
    return new Branch(
        bank,
        LedgerRun.callers(workload, server, bank, shape).stream()
            .<Driver.Caller>map(
                caller ->
                    done ->
                        caller.call(
                            counts -> {
                              writes.accumulateAndGet(counts, Counts::plus);
                              done.accept(counts);
                            }))
            .toList(),
        writes);
  }

  static List<Driver.Caller> callers(List<Branch> branches) {
    return branches.stream().flatMap(branch -> branch.callers().stream()).toList();
  }

  void check() {
    bank.check(requireNonNull(writes.get()));
  }
}
