package io.financechain.server.access;

import static io.financechain.server.Items.adjust;
import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.externalHold;
import static io.financechain.server.Items.fallingBack;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.parts;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.signed;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.SigningKey;
import io.financechain.server.TestServer;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Rules;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Leg;
import io.financechain.v1.Receipt;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The writes of version 2 under limited tokens and owners' signatures. */
class PaymentAccessTest {
  private static final String DENIED = "PERMISSION_DENIED";
  private static final String REUSED = "IDEMPOTENCY_KEY_REUSED";
  private static final String SECRET = "987";

  @RegisterExtension final TestServer server = new TestServer();
  private final SigningKey owner = SigningKey.generate();
  private String ledgerId;

  @BeforeEach
  void askForTokens() throws IOException {
    ledgerId = server.ledger().getLedgerId();
    server.batch(
        List.of(
            deposit("shop:till", "100"),
            deposit("user:rich", SECRET + "000"),
            hold("user:rich", "shop:till", "10", 60),
            post(
                leg("user:rich", "shop:till", "50"),
                leg("shop:till", "fees", "5"),
                leg("shop:till", "", "1")),
            with(open("user:vault", "", ""), "owner_key", owner.publicKey()),
            deposit("user:vault", "30")));
    server.askForTokens(
        TestServer.caller("root", "read write deposit admin"),
        TestServer.caller("shop", "read write", "shop:"),
        TestServer.caller("blind", "write", "shop:"),
        TestServer.caller("boss", "read write deposit admin", "shop:"),
        TestServer.caller("user", "read write", "user:"),
        TestServer.caller("other", "read write", "other:"));
  }

  private List<String> as(String token, BatchItem... items) {
    List<BatchResult> results = server.as(token).batch(List.of(items));
    if (!token.equals("root") && !token.equals("user")) {
      assertThat(results)
          .allSatisfy(result -> assertThat(result.getError().getMessage()).doesNotContain(SECRET));
    }
    return results.stream().map(TestServer::outcome).toList();
  }

  @Test
  void aConditionNeedsTheRightToReadItsAccount() {
    BatchItem pay = transfer("shop:till", "user:rich", "1");
    List<BatchItem> probes =
        List.of(
            onlyIf(pay, "user:rich", "max_balance", 1),
            onlyIf(pay, "user:rich", "min_available", 1),
            onlyIf(pay, "user:none", "height", 0));

    assertThat(as("shop", probes.toArray(BatchItem[]::new))).containsOnly(DENIED);
    assertThat(probes.stream().map(server::preview).map(TestServer::outcome))
        .containsOnly(DENIED + " of item 0");
    assertThat(as("blind", onlyIf(pay, "shop:till", "min_available", 0), pay))
        .containsExactly(DENIED, "OK");
    assertThat(as("shop", onlyIf(pay, "shop:till", "min_available", 0))).containsExactly("OK");
  }

  @Test
  void aPreviewShowsOnlyTheIdOfAnothersAccount() {
    server.as("shop");
    List<Receipt> receipts =
        TestServer.receipts(
            server.preview(atomic(upTo(transfer("shop:till", "user:rich", "")), capture(3, ""))));

    assertThat(
            receipts.stream()
                .flatMap(receipt -> receipt.getAccountsList().stream())
                .filter(head -> head.getAccountId().startsWith("user:")))
        .hasSize(2)
        .containsOnly(AccountHead.newBuilder().setAccountId("user:rich").build());
    assertThat(
            TestServer.outcome(
                server.preview(atomic(withdraw("shop:till", "999"), withdraw("user:rich", "1")))))
        .isEqualTo(DENIED + " of item 1");
  }

  @Test
  void everyOriginMustBeCoveredAndSignedForThoughItNeedNotPay() {
    BatchItem pay = keyed("k", fallingBack(transfer("user:rich", "shop:till", "1"), "user:vault"));

    assertThat(
            as(
                "shop",
                fallingBack(transfer("shop:till", "fees", "1"), "user:rich"),
                fallingBack(transfer("shop:till", "fees", "1"), "user:none")))
        .containsOnly(DENIED);
    assertThat(as("user", pay, signed(pay, ledgerId, "user:vault", owner)))
        .containsExactly("SIGNATURE_REQUIRED", "OK");
  }

  @Test
  void aSignatureCoversWhatIsNew() {
    BatchItem limited =
        signed(
            keyed("k", onlyIf(withdraw("user:vault", "1"), "user:vault", "height", 9)),
            ledgerId,
            "user:vault",
            owner);
    BatchItem stripped =
        limited.toBuilder()
            .setWithdraw(limited.getWithdraw().toBuilder().clearConditions())
            .build();
    BatchItem plain =
        signed(keyed("k", withdraw("user:vault", "1")), ledgerId, "user:vault", owner);
    BatchItem group =
        signed(
            keyed(
                "k", atomic(withdraw("user:vault", "1"), transfer("user:rich", "user:vault", "2"))),
            0,
            ledgerId,
            "user:vault",
            owner);
    BatchItem item = parts(group).get(0);

    assertThat(
            as(
                "user",
                stripped,
                upTo(plain),
                item,
                atomic(plain),
                atomic(item),
                atomic(item, keyed("k/1", transfer("user:rich", "user:vault", "0"))),
                group))
        .containsExactly(
            "SIGNATURE_INVALID",
            "SIGNATURE_INVALID",
            "SIGNATURE_INVALID",
            "SIGNATURE_INVALID of item 0",
            "SIGNATURE_INVALID of item 0",
            "SIGNATURE_INVALID of item 0",
            "OK");
    server.stopAndAudit();
  }

  @Test
  void aRefundIsJudgedByTheLegsThatItMakes() {
    assertThat(as("other", refund(4, "0", "0", "0"), refund(4, "1"), refund(4, "999", "0", "0")))
        .containsOnly(DENIED);
    assertThat(as("user", refund(4, "1", "0", "0"))).containsExactly(DENIED);
    assertThat(
            as(
                "shop",
                refund(4, "1", "1", "0"),
                refund(4, "1", "0", "1"),
                refund(4, "1", "0.00", "0"),
                reverse(4)))
        .containsExactly(DENIED, DENIED, "OK", DENIED);
    assertThat(as("root", refund(4, "0", "5", "1"))).containsExactly("OK");
    assertThat(as("shop", keyed("k", reverse(4)), keyed("k", reverse(4)))).containsOnly("OK");

    long paid =
        server
            .as("root")
            .write(post(leg("fees", "user:vault", "0"), leg("user:rich", "fees", "2")))
            .getSequence();
    server.write(transfer("user:rich", "user:vault", "2"));
    assertThat(
            as(
                "root",
                refund(paid, "0", "1"),
                refund(paid + 1, "1"),
                signed(keyed("s", refund(paid + 1, "1")), ledgerId, "user:vault", owner)))
        .containsExactly("OK", "SIGNATURE_REQUIRED", "OK");
  }

  @Test
  void eachSideAdjustsAHoldOnlyAgainstItself() {
    assertThat(as("other", adjust(3, "10", 0), adjust(3, "1", 0))).containsOnly(DENIED);
    assertThat(
            as(
                "shop",
                adjust(3, "11", 0),
                adjust(3, "99999999", 0),
                adjust(3, "", 61),
                adjust(3, "9", 61),
                adjust(3, "9", 59)))
        .containsExactly(DENIED, DENIED, DENIED, DENIED, "OK");
    assertThat(
            as(
                "user",
                adjust(3, "8", 0),
                adjust(3, "", 58),
                adjust(3, "20", 58),
                capturePart(3, "1"),
                keyed("up", adjust(3, "20", 70))))
        .containsExactly(DENIED, DENIED, DENIED, DENIED, "OK");
    assertThat(as("root", adjust(3, "30", 5))).containsExactly("OK");
    // By now the same request would lower it, but its first outcome stands.
    assertThat(server.as("user").write(keyed("up", adjust(3, "20", 70))).getReplayed()).isTrue();
    assertThat(as("other", keyed("up", adjust(3, "20", 70)))).containsExactly(DENIED);

    long endless = server.as("user").write(hold("user:rich", "shop:till", "1")).getSequence();
    assertThat(as("user", adjust(endless, "", 5))).containsExactly(DENIED);
    assertThat(as("shop", adjust(endless, "", 5))).containsExactly("OK");
  }

  @Test
  void aPayeeDoesNotHearWhyThePayersRaiseWasRefused() {
    BatchItem raise = keyed("k", adjust(3, "99999999", 0));
    BatchItem inGroup = keyed("g", atomic(raise));
    assertThat(as("user", raise, inGroup))
        .containsExactly("INSUFFICIENT_FUNDS", "INSUFFICIENT_FUNDS of item 0");

    assertThat(server.as("shop").send(raise).join())
        .isEqualTo(server.send(keyed("k", adjust(3, "99999998", 0))).join());
    assertThat(as("shop", raise, inGroup)).containsExactly(REUSED, REUSED + " of item 0");
    server.restart();
    for (String token : List.of("user", "root")) {
      assertThat(as(token, raise, inGroup))
          .containsExactly("INSUFFICIENT_FUNDS", "INSUFFICIENT_FUNDS of item 0");
    }
  }

  @Test
  void anothersRefusedGroupDoesNotTellHowFarItGot() {
    BatchItem raised = keyed("a", atomic(adjust(3, "800", 0), withdraw("shop:till", "9999")));
    BatchItem undone =
        keyed(
            "b",
            atomic(transfer("shop:till", "fees", "1"), withdraw("shop:till", "0"), refund(7, "2")));
    assertThat(as("root", raised, undone))
        .containsExactly("INSUFFICIENT_FUNDS of item 1", "REFUND_TOO_LARGE of item 2");

    assertThat(as("shop", raised, undone)).containsOnly(REUSED + " of item 0");
  }

  @Test
  void aReversalThatARefundHasNarrowedDoesNotReplayAnothersBalance() {
    long paid =
        server
            .as("root")
            .write(post(leg("user:rich", "shop:till", "10"), leg("user:rich", "bank", "1000")))
            .getSequence();
    BatchItem undo = keyed("undo", reverse(paid));
    assertThat(as("root", withdraw("bank", "13"), undo, deposit("bank", "13")))
        .containsExactly("OK", "INSUFFICIENT_FUNDS", "OK");
    server.write(refund(paid, "0", "1000"));

    assertThat(as("shop", undo, reverse(paid))).containsExactly(REUSED, "OK");
  }

  @Test
  void aPreviewShowsNoBalanceToATokenThatMayNotRead() {
    BatchResult preview = server.as("blind").preview(withdraw("shop:till", "0"));

    assertThat(TestServer.receipts(preview).get(0).getAccountsList())
        .containsExactly(AccountHead.newBuilder().setAccountId("shop:till").build());
  }

  @Test
  void aGroupIsNotReadPastAnItemThatIsSureToFail() {
    assertThat(
            as(
                "other",
                atomic(release(4), release(3)),
                atomic(open("other:a", "", ""), release(3))))
        .containsExactly("HOLD_NOT_FOUND of item 0", DENIED + " of item 1");
  }

  @Test
  void aShorteningThatIsStampedLateDoesNotExtendWithoutThePayer() {
    server.decider =
        (write, books, now) -> {
          Decision decision = Rules.decide(write, books, now);
          server.clock.advance(Duration.ofSeconds(2));
          return decision;
        };

    assertThat(as("shop", adjust(3, "", 59))).containsExactly(DENIED);
  }

  @Test
  void theOwnerSignsARaiseAndHasBothRolesInAnExternalHold() {
    long id =
        server
            .as("user")
            .write(
                signed(keyed("h", externalHold("user:vault", "10")), ledgerId, "user:vault", owner))
            .getSequence();
    BatchItem raise = keyed("k", adjust(id, "20", 0));

    assertThat(as("shop", capture(id, ""), release(id), adjust(id, "1", 0))).containsOnly(DENIED);
    assertThat(
            as(
                "user",
                raise,
                signed(raise, ledgerId, "user:vault", owner),
                adjust(id, "15", 9),
                adjust(id, "", 10),
                capturePart(id, "5"),
                release(id)))
        .containsExactly("SIGNATURE_REQUIRED", "OK", "OK", "SIGNATURE_REQUIRED", "OK", "OK");
    assertThat(server.balance("user:vault")).isEqualTo("25.00");
  }

  @Test
  void anEarlierItemOfTheGroupIsJudgedLikeAnyOtherSubject() {
    assertThat(
            as(
                "shop",
                atomic(transfer("shop:till", "user:rich", "1"), reverse(7)),
                atomic(hold("shop:till", "user:rich", "1"), release(7))))
        .containsOnly(DENIED + " of item 1");
  }

  @Test
  void aHugeSweepOrRefundIsRefusedAlikeWhetherOrNotItWouldOverflow() {
    String huge = "1" + "0".repeat(36);
    server.as("root").batch(List.of(deposit("full", huge), deposit("empty", huge)));
    long fromEmpty = server.write(transfer("empty", "shop:big", huge)).getSequence();

    for (String payee : List.of("full", "empty")) {
      Leg sweep = leg("shop:big", payee, "").toBuilder().setUpTo(true).build();
      assertThat(
              as(
                  "boss",
                  post(sweep),
                  post(sweep, leg("shop:till", "fees", "999")),
                  upTo(transfer("shop:till", payee, huge))))
          .containsExactly(DENIED, DENIED, "OK");
    }
    assertThat(
            as(
                "boss",
                refund(fromEmpty, huge),
                atomic(reverse(fromEmpty)),
                refund(fromEmpty, "1"),
                reverse(fromEmpty)))
        .containsExactly(DENIED, DENIED + " of item 0", "OK", DENIED);
  }

  @Test
  void onlyAnAdminOfAllAccountsChangesTheLedger() {
    for (String token : List.of("shop", "boss")) {
      assertThat(as(token, strict(true), atomic(strict(true))))
          .containsExactly(DENIED, DENIED + " of item 0");
      assertThat(server.http("PATCH", "/v1/ledger", "{\"api_level\":2}")).startsWith("403");
    }
    assertThat(as("root", strict(true))).containsExactly("OK");
  }
}
