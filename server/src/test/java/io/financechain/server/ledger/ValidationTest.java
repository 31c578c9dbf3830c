package io.financechain.server.ledger;

import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.json;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.with;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Leg;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValidationTest {
  private static Refusal run(BatchItem item) {
    return new MemoryLedger().run(item);
  }

  private static Map<String, String> pairs(int count) {
    return IntStream.range(0, count).boxed().collect(Collectors.toMap(i -> "k" + i, i -> ""));
  }

  private static BatchItem legs(int count) {
    return post(Collections.nCopies(count, leg("", "a", "1")).toArray(Leg[]::new));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-1",
        "-0",
        "+1",
        "1e2",
        ".5",
        "5.",
        "1.2.3",
        " 1",
        "1 ",
        "1,5",
        "NaN",
        "Infinity",
        "0x10",
        "١٢",
        "1_000"
      })
  void anAmountIsPlainDigits(String amount) {
    Refusal refusal = run(deposit("a", amount));
    assertThat(refusal.reason()).isEqualTo(INVALID_AMOUNT);
    assertThat(refusal.message()).startsWith("amount ");
  }

  static Stream<Arguments> malformed() {
    return Stream.of(
        arguments(deposit("", "1"), "destination is required"),
        arguments(transfer("", "b", "1"), "origin is required"),
        arguments(transfer("a", "", "1"), "destination is required"),
        arguments(deposit("é".repeat(64) + "x", "1"), "destination is past the limit of 128 bytes"),
        arguments(
            deposit("a" + "\u0301".repeat(1 << 20) + "\u0316".repeat(1 << 20), "1"),
            "past the limit of 128 bytes"),
        arguments(deposit(" a", "1"), "starts or ends with a space"),
        arguments(deposit("a\u00a0", "1"), "starts or ends with a space"),
        arguments(deposit("a\u0000b", "1"), "\"a\\u0000b\" has a control character"),
        arguments(deposit("a\u0085", "1"), "control character"),
        arguments(deposit("a\ud800", "1"), "not valid Unicode"),
        arguments(deposit("a", "0".repeat(65)), "amount is past the limit of 64 characters"),
        arguments(deposit("a", "1", "usd"), "asset must be 1 to 32 capital letters"),
        arguments(
            keyed("k".repeat(129), deposit("a", "1")),
            "idempotency_key is past the limit of 128 bytes"),
        arguments(
            with(deposit("a", "1"), "metadata", pairs(33)),
            "metadata is past the limit of 32 pairs"),
        arguments(with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4096))), "4 KiB"),
        arguments(
            with(open("a", "", ""), "account_metadata", Map.of("", "v")),
            "account_metadata has an empty key"),
        arguments(legs(0), "at least one leg"),
        arguments(legs(257), "limit of 256 legs"),
        arguments(
            post(leg("", "a", "1"), leg("", "", "1")), "legs[1] needs an origin or a destination"),
        arguments(
            post(leg("", "a", "1"), leg("a", "b", "0.001")),
            "legs[1].amount 0.001 has more than the 2 decimal places of USD"),
        arguments(reverse(0), "sequence must be 1 or more"),
        arguments(release(-1), "hold_id must be 1 or more"),
        arguments(hold("a", "", "1"), "destination is required"),
        arguments(hold("a", "b", "1", 0), "expires_in must be more than zero"),
        arguments(hold("a", "b", "1", -1), "expires_in must be more than zero"),
        arguments(hold("a", "b", "1", 101L * 366 * 86_400), "at most 100 years"),
        arguments(open("a", "", "-1"), "overdraft_limit must not be negative"),
        arguments(
            with(open("a", "", ""), "owner_key", ByteString.copyFromUtf8("short")),
            "owner_key must be an Ed25519 public key"),
        arguments(
            with(open("a", "", ""), "owner_key", ByteString.copyFrom(new byte[32])),
            "owner_key must be an Ed25519 public key"),
        arguments(update("a", "overdraft_limit", ""), "nothing to update"),
        arguments(
            json("{'update_account':{'account_id':'a','update_mask':'*'}}"), "status must be"),
        arguments(define("", 0), "code must be"),
        arguments(define("GOLD", 19), "scale must be 0 to 18"),
        arguments(define("GOLD", -1), "scale must be 0 to 18"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource
  void malformed(BatchItem item, String cause) {
    Refusal refusal = run(item);
    assertThat(refusal.reason()).isIn(INVALID_REQUEST, INVALID_AMOUNT);
    assertThat(refusal.message()).contains(cause);
  }

  @Test
  void theLimitsThemselvesAreAllowed() {
    List<BatchItem> items =
        List.of(
            deposit("é".repeat(64), "1"),
            deposit("a b/c", "0".repeat(64)),
            keyed("k".repeat(128), deposit("0", "1")),
            with(deposit("a", "1"), "metadata", pairs(32)),
            with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4095))),
            legs(256));
    assertThat(items).extracting(ValidationTest::run).containsOnlyNulls();
  }

  @Test
  void idsAreNormalisedToNfcAndKeepTheirCase() {
    MemoryLedger ledger = new MemoryLedger();
    Stream.of("e\u0301", "é", "É").forEach(id -> ledger.run(deposit(id, "1")));
    assertThat(ledger.heads.values())
        .extracting(Head::id, Head::height)
        .containsExactly(tuple("É", 1L), tuple("é", 2L));
  }
}
