package io.financechain.server.ledger;

import java.util.List;

/**
 * What a transaction gives back of an earlier one. Each list has one entry for each leg of that.
 *
 * @param amounts what is given back now, as decimals at the scale of each leg's asset
 * @param earlier what had been refunded before, likewise
 */
public record RefundTerms(long sequence, List<String> amounts, List<String> earlier) {}
