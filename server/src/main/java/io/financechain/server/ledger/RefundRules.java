package io.financechain.server.ledger;

import com.google.common.collect.Lists;
import io.financechain.server.ledger.Decision.Refused;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rules for giving money back: all of a transaction, what is left of it, or a part. */
final class RefundRules {
  private RefundRules() {}

  static Decision giveBack(Write write, Books books) {
    Subject subject = books.subject(write.request().subject());
    if (subject == null) {
      return Refusals.noTransaction(write.request().subject());
    }
    if (subject.legs().isEmpty() || subject.transaction().kind() == Kind.REFUND) {
      return Refusals.notReversible(subject.transaction());
    }
    Transaction reversal = subject.ending();
    if (reversal != null) {
      return Refusals.alreadyReversed(subject.transaction(), reversal);
    }
    if (write.request() instanceof Request.Refund refund) {
      return refund(refund, subject, write, books);
    }
    return subject.isRefunded()
        ? reverseRest(subject, write, books)
        : reverse(subject, write, books);
  }

  private static Decision reverse(Subject subject, Write write, Books books) {
    List<Leg> legs =
        Lists.reverse(subject.legs()).stream().map(leg -> leg.back(leg.amount())).toList();
    Refused refused = refusalOf(legs, write, books);
    return refused != null ? refused : new Decision.Approved(Change.ofLegs(legs, List.of()));
  }

  private static Decision reverseRest(Subject subject, Write write, Books books) {
    List<Amount> rest = IntStream.range(0, subject.legs().size()).mapToObj(subject::rest).toList();
    if (rest.stream().allMatch(Amount::isZero)) {
      return Refusals.nothingLeft(subject.transaction());
    }
    return invert(subject, rest, write, books);
  }

  private static Decision refund(
      Request.Refund request, Subject subject, Write write, Books books) {
    if (request.amounts().size() != subject.legs().size()) {
      return Refusals.amountsMiscounted(request, subject.transaction());
    }
    List<Amount> amounts = new ArrayList<>();
    for (int i = 0; i < subject.legs().size(); i++) {
      Asset asset = subject.legs().get(i).asset();
      Amount amount = asset.parse(request.amounts().get(i));
      if (amount == null) {
        return Refusals.unfitAmount("amounts[" + i + "]", request.amounts().get(i), asset);
      }
      amounts.add(amount);
    }
    return invert(subject, amounts, write, books);
  }

  /** Inverts each leg by its amount, last to first. A zero makes no leg. */
  private static Decision invert(Subject subject, List<Amount> amounts, Write write, Books books) {
    List<Leg> legs = new ArrayList<>();
    List<String> given = new ArrayList<>();
    List<String> earlier = new ArrayList<>();
    for (int i = 0; i < amounts.size(); i++) {
      Leg leg = subject.legs().get(i);
      given.add(leg.asset().print(amounts.get(i)));
      earlier.add(leg.asset().print(subject.refunded(i)));
      if (!amounts.get(i).isZero()) {
        legs.add(0, leg.back(amounts.get(i)));
      }
    }
    Refused refused = consent(legs, write, books);
    if (refused != null) {
      return refused;
    }
    for (int i = 0; i < amounts.size(); i++) {
      if (amounts.get(i).exceeds(subject.rest(i))) {
        return Refusals.refundTooLarge(subject, i, amounts.get(i));
      }
    }
    refused = moves(legs, books);
    RefundTerms terms = new RefundTerms(subject.transaction().sequence(), given, earlier);
    return refused != null ? refused : new Decision.Approved(Change.ofRefund(legs, terms));
  }

  private static @Nullable Refused refusalOf(List<Leg> legs, Write write, Books books) {
    Refused unsigned = consent(legs, write, books);
    return unsigned != null ? unsigned : moves(legs, books);
  }

  private static @Nullable Refused consent(List<Leg> legs, Write write, Books books) {
    for (Leg leg : legs) {
      Account origin = leg.origin().isEmpty() ? null : books.account(leg.origin());
      if (origin != null && !Owners.consents(origin, write)) {
        return Owners.noConsent(origin, write);
      }
    }
    return null;
  }

  private static @Nullable Refused moves(List<Leg> legs, Books books) {
    Worksheet sheet = new Worksheet(books);
    for (Leg leg : legs) {
      Refused refused =
          LegRules.move(leg, sheet.find(leg.origin()), sheet.find(leg.destination()), sheet);
      if (refused != null) {
        return refused;
      }
    }
    return null;
  }
}
