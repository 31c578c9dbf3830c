package io.financechain.server.ledger;

/** A leg as its caller wrote it. What was left out is empty. */
public interface AskedLeg {
  /** Empty if the money comes in from outside. */
  String origin();

  /** Empty if the money goes out. */
  String destination();

  String amount();

  String asset();
}
