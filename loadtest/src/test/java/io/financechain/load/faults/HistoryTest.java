package io.financechain.load.faults;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.load.faults.Operation.Accepted;
import io.financechain.load.faults.Operation.InDoubt;
import io.financechain.load.faults.Operation.Read;
import io.financechain.load.faults.Operation.Undone;
import io.financechain.load.faults.Operation.Unfunded;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The checker must fail each history that a broken cluster could give. */
class HistoryTest {
  private static final List<Transaction> JOURNAL = List.of(deposit(1, "x"), deposit(2, "y"));
  private static final Operation X = new Accepted(0, 10, "x", 1);
  private static final Operation Y = new Accepted(20, 40, "y", 2);

  /** Each adds 1 to the account "a". */
  private static Transaction deposit(long sequence, String id) {
    return Transaction.newBuilder()
        .setSequence(sequence)
        .putMetadata(History.ID, id)
        .addBlocks(
            BlockSummary.newBuilder()
                .setAccountId("a")
                .setHeight(sequence)
                .setBalance(Long.toString(sequence))
                .setHeld("0"))
        .build();
  }

  private static Operation read(long start, long end, long height) {
    return new Read(start, end, "a", height, BigDecimal.valueOf(height));
  }

  private static Operation unfunded(long start, long end) {
    return new Unfunded(start, end, "z", "a", BigDecimal.valueOf(2));
  }

  @Test
  void whatOverlapsAWriteMaySeeEitherSideOfIt() {
    assertThatNoException()
        .isThrownBy(
            () ->
                History.check(
                    List.of(
                        X,
                        Y,
                        read(25, 35, 2),
                        read(26, 50, 1),
                        unfunded(30, 50),
                        new InDoubt(0, "lost")),
                    JOURNAL));
    assertThatNoException()
        .isThrownBy(
            () ->
                History.check(
                    List.of(X, new InDoubt(20, "y"), read(50, 60, 1), read(70, 80, 2)), JOURNAL));
  }

  @Test
  void noReadMaySeePartOfAGroup() {
    List<Transaction> group = List.of(inGroup(deposit(1, "g"), 0), inGroup(deposit(2, "g"), 1));
    Operation accepted = new Accepted(0, 10, "g", 2);

    assertThatNoException()
        .isThrownBy(() -> History.check(List.of(accepted, read(1, 5, 2)), group));
    assertThatThrownBy(() -> History.check(List.of(accepted, read(1, 5, 1)), group))
        .hasMessageContaining("no place");
  }

  private static Transaction inGroup(Transaction item, int index) {
    return item.toBuilder().setGroup(GroupPlace.newBuilder().setIndex(index).setSize(2)).build();
  }

  static Stream<Arguments> broken() {
    return Stream.of(
        Arguments.of("a stale read", List.of(X, Y, read(41, 50, 1)), "no place"),
        Arguments.of("a stale refusal", List.of(X, Y, unfunded(41, 50)), "no place"),
        Arguments.of(
            "a read that goes back", List.of(X, Y, read(21, 25, 2), read(26, 30, 1)), "no place"),
        Arguments.of("a read of the future", List.of(X, Y, read(11, 19, 2)), "no place"),
        Arguments.of(
            "a balance that never was",
            List.of(X, Y, new Read(41, 50, "a", 2, BigDecimal.TEN)),
            "no place"),
        Arguments.of("writes out of order", List.of(new Accepted(50, 60, "x", 1), Y), "no place"),
        Arguments.of("a lost write", List.of(X, Y, new Accepted(50, 60, "z", 3)), "is lost"),
        Arguments.of(
            "a write that was said to be undone",
            List.of(X, new Undone(20, 40, "y")),
            "nobody sent"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("broken")
  void itFails(String name, List<Operation> operations, String cause) {
    assertThatThrownBy(() -> History.check(operations, JOURNAL)).hasMessageContaining(cause);
  }

  @Test
  void itFailsWhatHappenedTwice() {
    Transaction expiry = Transaction.newBuilder().setType(Transaction.Type.EXPIRE_HOLD).build();
    assertThatThrownBy(() -> History.check(List.of(X), List.of(deposit(1, "x"), deposit(2, "x"))))
        .hasMessageContaining("applied twice");
    assertThatThrownBy(() -> History.check(List.of(), List.of(expiry, expiry)))
        .hasMessageContaining("expired twice");
  }
}
