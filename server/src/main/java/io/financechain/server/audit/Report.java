package io.financechain.server.audit;

import io.financechain.format.TreeHead;
import io.financechain.server.ledger.Totals;
import io.financechain.v1.Transaction;
import java.util.List;

/**
 * What a ledger that passed its audit holds.
 *
 * @param recoveries the owner keys that were replaced without their signature
 * @param warnings what passed, though a server would hardly write it
 */
public record Report(
    TreeHead tree,
    long accounts,
    List<Totals> totals,
    List<Transaction> recoveries,
    List<String> warnings) {}
