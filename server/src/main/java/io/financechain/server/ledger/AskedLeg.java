package io.financechain.server.ledger;

import java.util.List;
import java.util.stream.Stream;

/** A leg as its caller wrote it. What was left out is empty. */
public interface AskedLeg {
  /** Empty if the money comes in from outside. */
  String origin();

  /** Empty if the money goes out. */
  String destination();

  /** Empty only with {@link #upTo}, for all there is. */
  String amount();

  String asset();

  /** Returns whether it moves what is available, with its amount as the most. */
  default boolean upTo() {
    return false;
  }

  /** Returns the accounts that pay what the origin cannot. */
  default List<String> fallbackOrigins() {
    return List.of();
  }

  /** Returns whether the ledger chooses what is paid, or by whom. */
  default boolean isFlexible() {
    return upTo() || !fallbackOrigins().isEmpty();
  }

  /** Returns its origin and then its fallbacks. */
  default List<String> origins() {
    return Stream.concat(Stream.of(origin()), fallbackOrigins().stream()).toList();
  }
}
