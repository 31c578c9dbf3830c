package io.financechain.server.ledger;

/**
 * A movement of money that the rules have approved.
 *
 * @param origin empty if the money comes in from outside
 * @param destination empty if it goes out
 */
public record Leg(String origin, String destination, Amount amount, Asset asset) {
  /** Returns the leg that gives some of this one back. */
  Leg back(Amount part) {
    return new Leg(/* origin= */ destination, /* destination= */ origin, part, asset);
  }
}
