package io.financechain.server.audit;

import io.financechain.format.TreeHead;
import io.financechain.server.ledger.Totals;
import io.financechain.v1.Transaction;
import java.util.List;

/**
 * What a ledger that passed its audit holds.
 *
 * @param recoveries the owner keys that were replaced without their signature
 */
public record Report(
    TreeHead tree, long accounts, List<Totals> totals, List<Transaction> recoveries) {}
