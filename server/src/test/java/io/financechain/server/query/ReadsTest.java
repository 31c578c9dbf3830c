package io.financechain.server.query;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.json;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Lists;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.TestServer;
import io.financechain.server.store.index.AnchorTable;
import io.financechain.v1.Account;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.AssetTotals;
import io.financechain.v1.Balance;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Block;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.Hold;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListBlocksResponse;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListHoldsResponse;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReadsTest {
  @RegisterExtension final TestServer server = new TestServer();

  private List<Block> allBlocks(ListBlocksRequest.Builder request) {
    List<Block> blocks = new ArrayList<>();
    do {
      ListBlocksResponse page = server.stub().listBlocks(request.build());
      blocks.addAll(page.getBlocksList());
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    return blocks;
  }

  @Test
  void anyTimeRangeInEitherDirectionAndAnyPastBalanceMatchTheWholeChain() {
    Random random = new Random(1);
    Timestamp origin = server.clock.timestamp();
    for (int i = 0; i < 40; i++) {
      server.clock.advance(Duration.ofNanos(1000L * random.nextInt(4)));
      server.batch(
          random
              .ints(1 + random.nextInt(25), 0, 3)
              .mapToObj(n -> deposit(n == 0 ? "other" : "a", "1"))
              .toList());
    }
    List<Block> chain = server.blocks("a");
    assertThat(chain)
        .hasSizeGreaterThan(4 * AnchorTable.SPACING)
        .extracting(Block::getHeight)
        .isSorted()
        .doesNotHaveDuplicates();
    for (int i = 0; i < 150; i++) {
      Timestamp start =
          Timestamps.add(origin, Durations.fromNanos(500L * (random.nextInt(140) - 10)));
      Timestamp end = Timestamps.add(start, Durations.fromNanos(500L * random.nextInt(80)));
      List<Block> expected =
          chain.stream()
              .filter(
                  b ->
                      Timestamps.compare(b.getTime(), start) >= 0
                          && Timestamps.compare(b.getTime(), end) < 0)
              .toList();
      boolean falling = random.nextBoolean();
      ListBlocksRequest.Builder request =
          ListBlocksRequest.newBuilder()
              .setAccountId("a")
              .setStartTime(start)
              .setEndTime(end)
              .setNewestFirst(falling)
              .setPageSize(10 + random.nextInt(80));
      assertThat(allBlocks(request)).isEqualTo(falling ? Lists.reverse(expected) : expected);

      String balance =
          chain.stream()
              .filter(b -> Timestamps.compare(b.getTime(), start) <= 0)
              .reduce(chain.get(0), (a, b) -> b)
              .getBalance();
      assertThat(
              server
                  .stub()
                  .getBalance(GetBalanceRequest.newBuilder().setAccountId("a").setAt(start).build())
                  .getBalance())
          .isEqualTo(balance);
    }
  }

  @Test
  void aPastBalanceShowsWhatWasHeldThen() {
    server.batch(List.of(deposit("a", "10"), hold("a", "b", "4")));
    Timestamp then = server.clock.timestamp();
    server.clock.advance(Duration.ofSeconds(1));
    server.write(capture(2, "3"));
    assertThat(
            server
                .stub()
                .getBalance(GetBalanceRequest.newBuilder().setAccountId("a").setAt(then).build()))
        .isEqualTo(
            Balance.newBuilder()
                .setBalance("10.00")
                .setHeld("4.00")
                .setAvailable("6.00")
                .setAsset("USD")
                .build());
    assertThat(server.hold(2))
        .extracting(Hold::getStatus, Hold::getCapturedAmount, Hold::getEndedBy)
        .containsExactly(Hold.Status.CAPTURED, "3.00", 3L);
  }

  @Test
  void pagesOfLargeRowsAreBoundedInBytes() {
    BatchItem large = with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4000)));
    server.batch(Collections.nCopies(600, large));
    server.batch(Collections.nCopies(600, large));
    ListBlocksRequest.Builder request =
        ListBlocksRequest.newBuilder().setAccountId("a").setPageSize(1000);
    assertThat(server.stub().listBlocks(request.build()).getBlocksCount()).isBetween(400, 600);
    assertThat(allBlocks(request)).hasSize(1201);
  }

  @Test
  void aTokenServesOnlyItsOwnList() {
    server.batch(List.of(deposit("a", "1"), deposit("a", "1"), deposit("b", "1")));
    ListBlocksRequest first =
        ListBlocksRequest.newBuilder().setAccountId("a").setPageSize(1).build();
    String token = server.stub().listBlocks(first).getNextPageToken();
    for (ListBlocksRequest.Builder wrong :
        List.of(
            first.toBuilder().setPageToken(token).setAccountId("b"),
            first.toBuilder().setPageToken(token).setNewestFirst(true),
            first.toBuilder().setPageToken(token + "A"),
            first.toBuilder().setPageToken("%%%"))) {
      assertThat(TestServer.refusal(() -> server.stub().listBlocks(wrong.build())))
          .startsWith("INVALID_REQUEST: page_token");
    }
    assertThat(
            server
                .stub()
                .listBlocks(first.toBuilder().setPageToken(token).setPageSize(5).build())
                .getBlocksCount())
        .isEqualTo(2);
  }

  @Test
  void holdsAreListedForPayerAndPayeeWhileOpen() {
    server.batch(
        List.of(
            deposit("a", "10"),
            hold("a", "shop", "1"),
            hold("a", "shop", "2"),
            hold("a", "other", "3"),
            release(3)));
    ListHoldsRequest.Builder request =
        ListHoldsRequest.newBuilder().setAccountId("a").setPageSize(1);
    ListHoldsResponse first = server.stub().listHolds(request.build());
    ListHoldsResponse second =
        server.stub().listHolds(request.setPageToken(first.getNextPageToken()).build());

    assertThat(first.getHoldsList()).containsExactly(server.hold(2));
    assertThat(second).isEqualTo(ListHoldsResponse.newBuilder().addHolds(server.hold(4)).build());
    assertThat(
            server
                .stub()
                .listHolds(
                    ListHoldsRequest.newBuilder().setAccountId("shop").setIncoming(true).build())
                .getHoldsList())
        .containsExactly(server.hold(2));
  }

  @Test
  void totalsPass128BitsAndSurviveARestart() {
    String most = BigInteger.TWO.pow(127).subtract(BigInteger.ONE).toString();
    server.batch(
        List.of(
            define("GOLD", 3),
            deposit("a", most, "JPY"),
            deposit("b", most, "JPY"),
            deposit("c", most, "JPY"),
            withdraw("c", "1")));
    server.restart();
    assertThat(server.stub().getTotals(GetTotalsRequest.getDefaultInstance()).getTotalsList())
        .extracting(
            AssetTotals::getAsset,
            AssetTotals::getIn,
            AssetTotals::getOut,
            AssetTotals::getSumOfBalances)
        .containsExactly(
            tuple("GOLD", "0.000", "0.000", "0.000"),
            tuple(
                "JPY",
                "510423550381407695195061911147652317181",
                "1",
                "510423550381407695195061911147652317180"));
  }

  @Test
  void anUpdateChangesWhatItsMaskNamesOrElseWhatItGives() {
    server.write(
        json(
            "{'open_account':{'account_id':'a','overdraft_limit':'5','account_metadata':{'tier':'gold'}}}"));
    Function<String, List<Object>> after =
        fields -> {
          server.write(json("{'update_account':{'account_id':'a'," + fields + "}}"));
          server.restart();
          Account account = server.account("a");
          return List.of(
              account.getStatus(), account.getOverdraftLimit(), account.getAccountMetadataMap());
        };
    assertThat(after.apply("'status':'FROZEN'"))
        .containsExactly(AccountStatus.FROZEN, "5.00", Map.of("tier", "gold"));
    assertThat(after.apply("'status':'ACTIVE','update_mask':'overdraftLimit'"))
        .containsExactly(AccountStatus.FROZEN, "0.00", Map.of("tier", "gold"));
    assertThat(after.apply("'status':'ACTIVE','overdraft_limit':'1','update_mask':'*'"))
        .containsExactly(AccountStatus.ACTIVE, "1.00", Map.of());
  }
}
