package io.financechain.client;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.financechain.format.VerificationException;
import java.util.List;

/** Refuses a part of a proof that has more than its check covers. */
final class Uncovered {
  private Uncovered() {}

  /** Throws, and names the first field at fault, unless the two are equal. */
  static void requireNone(String what, Message given, Message covered)
      throws VerificationException {
    if (!given.equals(covered)) {
      throw new VerificationException(
          what + " has a field that its proof does not cover: " + path(given, covered));
    }
  }

  private static String path(Message given, Message covered) {
    for (FieldDescriptor field : given.getDescriptorForType().getFields()) {
      Object one = given.getField(field);
      Object other = covered.getField(field);
      if (!one.equals(other)) {
        return field.getName() + rest(one, other);
      }
    }
    return "one that is empty or unknown";
  }

  private static String rest(Object one, Object other) {
    if (one instanceof List<?> given
        && other instanceof List<?> covered
        && given.size() == covered.size()) {
      int first = 0;
      while (given.get(first).equals(covered.get(first))) {
        first++;
      }
      return "[" + first + "]" + rest(given.get(first), covered.get(first));
    }
    return one instanceof Message given && other instanceof Message covered
        ? "." + path(given, covered)
        : "";
  }
}
