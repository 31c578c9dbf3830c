package io.financechain.server.cli.importer;

import io.financechain.server.refusal.Refusal;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles a file's decimal mark from its amounts, or says why it cannot be settled. */
final class DecimalMarkFinder {
  /** The amounts that can be read under one mark only. */
  private static final class Proofs {
    final Row first;
    long count;

    /** Those with three decimals or more, which show that the file has such amounts. */
    long fine;

    /** Whether one also has thousands, which no slip of a finger makes. */
    boolean grouped;

    Proofs(Row first) {
      this.first = first;
    }
  }

  /** The amounts such as 1,234, which one mark reads as a fraction and the other as thousands. */
  private static final class Ambiguous {
    final Row first;
    long count;

    /** One such as 1,200, which as a fraction would pass for an amount with two decimals. */
    @Nullable Row round;

    Ambiguous(Row first) {
      this.first = first;
    }
  }

  private final Map<DecimalMark, Proofs> proofs = new EnumMap<>(DecimalMark.class);

  /** By the mark under which they are fractions. */
  private final Map<DecimalMark, Ambiguous> ambiguous = new EnumMap<>(DecimalMark.class);

  private final @Nullable DecimalMark usual;

  DecimalMarkFinder(@Nullable DecimalMark usual) {
    this.usual = usual;
  }

  void see(Row row) {
    String text = row.get(Column.AMOUNT);
    if (row.amountIsPlain() || (text.indexOf('.') < 0 && text.indexOf(',') < 0)) {
      return;
    }
    BigDecimal point = DecimalMark.POINT.read(text);
    BigDecimal comma = DecimalMark.COMMA.read(text);
    BigDecimal either = point != null ? point : comma;
    if (point != null && comma != null) {
      Ambiguous same =
          ambiguous.computeIfAbsent(
              text.contains(",") ? DecimalMark.COMMA : DecimalMark.POINT,
              mark -> new Ambiguous(row));
      same.count++;
      if (same.round == null && text.endsWith("0")) {
        same.round = row;
      }
    } else if (either != null) {
      Proofs same =
          proofs.computeIfAbsent(
              point != null ? DecimalMark.POINT : DecimalMark.COMMA, mark -> new Proofs(row));
      same.count++;
      same.fine += either.scale() >= 3 ? 1 : 0;
      same.grouped |= text.contains(point != null ? "," : ".");
    }
  }

  /** Returns the mark, and adds a doubt if it decides an amount on too little ground. */
  DecimalMark mark(Doubts doubts) {
    if (proofs.size() > 1) {
      throw new BadFileException(
          proofs.entrySet().stream()
                  .map(proof -> name(proof.getValue().first) + " has a decimal " + proof.getKey())
                  .collect(Collectors.joining(", but "))
              + "; mend the file, or give --decimal point or --decimal comma to have the other lines named");
    }
    DecimalMark mark =
        proofs.containsKey(DecimalMark.COMMA) ? DecimalMark.COMMA : DecimalMark.POINT;
    Proofs ground = proofs.get(mark);
    for (Map.Entry<DecimalMark, Ambiguous> entry : ambiguous.entrySet()) {
      Ambiguous open = entry.getValue();
      boolean asFractions = entry.getKey() == mark;
      if (asFractions && mark == usual) {
        continue;
      }
      if (ground == null) {
        throw new BadFileException(
            name(open.first)
                + " is ambiguous, and no other amount settles it: "
                + readings(open.first));
      }
      if (!settles(ground, open, asFractions)) {
        Row row = open.round != null ? open.round : open.first;
        doubts.add(
            row.line(),
            "amount %s is ambiguous, and %s (%s) %s to settle the decimal mark: %s"
                .formatted(
                    Refusal.quote(row.get(Column.AMOUNT)),
                    ground.count == 1 ? "one other amount" : "the other amounts",
                    name(ground.first),
                    ground.count == 1 ? "is too little" : "are too unlike it",
                    readings(row)),
            "name the mark that is meant",
            "--decimal " + mark);
      }
    }
    return mark;
  }

  /** Money seldom has three decimals, so it takes more to show that than to show thousands. */
  private static boolean settles(Proofs ground, Ambiguous open, boolean asFractions) {
    return asFractions
        ? ground.fine >= 2 || (open.round == null && ground.count > open.count)
        : ground.count >= 2 || ground.grouped;
  }

  private static String readings(Row row) {
    String text = row.get(Column.AMOUNT);
    return "with --decimal point it is %s, and with --decimal comma %s"
        .formatted(DecimalMark.POINT.read(text), DecimalMark.COMMA.read(text));
  }

  private static String name(Row row) {
    return "line " + row.line() + ": amount " + Refusal.quote(row.get(Column.AMOUNT));
  }
}
