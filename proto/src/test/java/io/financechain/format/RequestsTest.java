package io.financechain.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.v1.BatchItem;
import io.financechain.v1.DepositRequest;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RequestsTest {
  private static ByteString request(DepositRequest.Builder deposit) {
    return Canonical.request(
        "ledger", Proposals.of(BatchItem.newBuilder().setDeposit(deposit).build()).build());
  }

  private static DepositRequest.Builder deposit(String amount) {
    return DepositRequest.newBuilder().setDestination("a").setAmount(amount);
  }

  @Test
  void amountsAreTheSameRequestIfTheyAreTheSameNumber() {
    List<String> amounts =
        List.of(
            "0", "00", "0.0", "1", "01", "1.0", "10", "10.00", "100", "0.1", "0.10", "00.1", "0.01",
            "10.01", "1.01");
    for (String one : amounts) {
      for (String other : amounts) {
        assertThat(request(deposit(one)).equals(request(deposit(other))))
            .as("%s and %s", one, other)
            .isEqualTo(new BigDecimal(one).compareTo(new BigDecimal(other)) == 0);
      }
    }
  }

  @Test
  void noTextCanMoveFromOneFieldToTheNext() {
    assertThat(
            Stream.of(
                    deposit("1"),
                    deposit("1").setAsset("USD"),
                    deposit("1").putMetadata("ab", "c"),
                    deposit("1").putMetadata("a", "bc"),
                    deposit("1").putMetadata("abc", ""),
                    deposit("1").setIdempotencyKey("abc"))
                .map(RequestsTest::request))
        .doesNotHaveDuplicates();
  }
}
