package io.financechain.server.engine;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestServer;
import io.financechain.v1.Hold;
import io.financechain.v1.Transaction;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ExpiryTest {
  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void aHoldExpiresWithNoOtherTraffic() {
    server.batch(List.of(deposit("a", "10"), hold("a", "b", "4", 60)));
    CompletableFuture<Long> written = new CompletableFuture<>();
    server.commit =
        (store, group) -> {
          store.commit(group);
          written.complete(group.entries().get(0).firstSequence());
        };
    server.clock.advance(Duration.ofSeconds(60));

    assertThat(server.transaction(written.join()).getType())
        .isEqualTo(Transaction.Type.EXPIRE_HOLD);
    assertThat(server.hold(2).getEndedBy()).isEqualTo(3);
  }

  @Test
  void allHoldsThatFellDueWhileItWasDownGoBeforeTheFirstWrite() {
    server.write(deposit("a", "9001"));
    server.batch(Collections.nCopies(8000, hold("a", "b", "1", 60)));
    server.batch(Collections.nCopies(1000, hold("a", "b", "1", 61)));
    long later = server.write(hold("a", "b", "1", 62)).getSequence();
    server.stop();
    server.clock.advance(Duration.ofSeconds(61));
    server.start();

    assertThat(server.write(withdraw("a", "9000")).getSequence()).isEqualTo(later + 9001);
    assertThat(server.hold(later).getStatus()).isEqualTo(Hold.Status.OPEN);
  }

  @Test
  void anEndedHoldDoesNotHideTheNextExpiry() {
    server.batch(
        List.of(
            deposit("a", "10"),
            hold("a", "b", "1", 10),
            hold("a", "b", "2", 30),
            hold("a", "b", "4", 20),
            release(2)));
    server.clock.advance(Duration.ofSeconds(20));
    assertThat(server.account("a").getHeld()).isEqualTo("2.00");
    server.clock.advance(Duration.ofSeconds(10));
    assertThat(server.account("a").getHeld()).isEqualTo("0.00");
  }
}
