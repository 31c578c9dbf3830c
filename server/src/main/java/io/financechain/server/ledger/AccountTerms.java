package io.financechain.server.ledger;

/** All of an account's settings, as a transaction leaves them. */
public record AccountTerms(String accountId, Asset asset, Settings settings) {}
