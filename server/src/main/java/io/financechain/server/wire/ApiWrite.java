package io.financechain.server.wire;

import io.financechain.server.ledger.Submission;

/**
 * A write or a group as it arrived, with the ledger that it is meant for.
 *
 * @param ledger empty for the default one
 * @param expectedLedgerId empty for any
 */
public record ApiWrite(Submission submission, String ledger, String expectedLedgerId) {}
