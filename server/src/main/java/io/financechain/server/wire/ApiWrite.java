package io.financechain.server.wire;

import io.financechain.server.ledger.Write;

/**
 * A write as it arrived, with the ledger that it is meant for.
 *
 * @param ledger empty for the default one
 * @param expectedLedgerId empty for any
 */
public record ApiWrite(Write write, String ledger, String expectedLedgerId) {}
