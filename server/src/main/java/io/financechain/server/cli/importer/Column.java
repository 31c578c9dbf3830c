package io.financechain.server.cli.importer;

import com.google.common.base.Ascii;

/** What a row can say. {@link Heading} has the names under which it does. */
enum Column {
  TYPE,
  ORIGIN,
  DESTINATION,
  AMOUNT,
  IDEMPOTENCY_KEY,
  ASSET,
  METADATA;

  /** The two that a file of refused rows has besides. */
  static final String REASON = "refusal_reason";

  static final String REFUSED_AS = "refused_as";

  static boolean isOfARefusal(String heading) {
    return heading.equals(REASON) || heading.equals(REFUSED_AS);
  }

  @Override
  public String toString() {
    return Ascii.toLowerCase(name());
  }
}
