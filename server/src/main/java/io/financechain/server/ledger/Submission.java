package io.financechain.server.ledger;

/** What is applied or refused as a whole: one write, or a group of them. */
public sealed interface Submission permits Write, Atomic {}
