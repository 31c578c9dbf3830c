package io.financechain.server.importer;

import io.financechain.server.refusal.Refusal;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles a file's decimal mark from its amounts, or says why it cannot be settled. */
final class MarkFinder {
  private final Map<Mark, Row> proofs = new EnumMap<>(Mark.class);
  private @Nullable Row ambiguous;

  private final @Nullable Mark usual;

  MarkFinder(@Nullable Mark usual) {
    this.usual = usual;
  }

  void see(Row row) {
    String text = row.get(Column.AMOUNT);
    if (row.amountIsPlain() || (text.indexOf('.') < 0 && text.indexOf(',') < 0)) {
      return;
    }
    boolean point = Mark.POINT.read(text) != null;
    boolean comma = Mark.COMMA.read(text) != null;
    if (point != comma) {
      proofs.putIfAbsent(point ? Mark.POINT : Mark.COMMA, row);
    } else if (point && ambiguous == null && (usual != Mark.POINT || text.contains(","))) {
      ambiguous = row;
    }
  }

  Mark mark() {
    if (proofs.size() > 1) {
      throw new BadFileException(
          proofs.entrySet().stream()
                  .map(proof -> name(proof.getValue()) + " has a decimal " + proof.getKey())
                  .collect(Collectors.joining(", but "))
              + "; mend the file, or give --decimal point or --decimal comma to have the other lines named");
    }
    if (proofs.isEmpty() && ambiguous != null) {
      String text = ambiguous.get(Column.AMOUNT);
      throw new BadFileException(
          "%s is ambiguous, and no other amount settles it: with --decimal point it is %s, and with --decimal comma %s"
              .formatted(name(ambiguous), Mark.POINT.read(text), Mark.COMMA.read(text)));
    }
    return proofs.containsKey(Mark.COMMA) ? Mark.COMMA : Mark.POINT;
  }

  private static String name(Row row) {
    return "line " + row.line() + ": amount " + Refusal.quote(row.get(Column.AMOUNT));
  }
}
