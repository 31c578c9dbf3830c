package io.financechain.server.access;

import com.google.common.base.Ascii;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A kind of thing that a token may do. None implies another. */
public enum Scope {
  READ,
  WRITE,
  DEPOSIT,
  METRICS,
  ADMIN;

  /** Returns the scope that users write so, or null. */
  public static @Nullable Scope named(String word) {
    return Stream.of(values())
        .filter(scope -> scope.toString().equals(word))
        .findAny()
        .orElse(null);
  }

  @Override
  public String toString() {
    return Ascii.toLowerCase(name());
  }
}
