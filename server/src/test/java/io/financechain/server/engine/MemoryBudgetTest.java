package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Write;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private static final ByteString LARGE = ByteString.copyFrom(new byte[1 << 20]);

  /** They wait for a worker before anything has checked their size. */
  @Test
  void signaturesAndOwnerKeysCountByTheirBytes() {
    Request release = new Request.ReleaseHold(1);
    assertThat(
            Stream.of(
                    new Write(
                        release,
                        "",
                        "",
                        "k",
                        Pairs.NONE,
                        List.of(new Signature("a", LARGE, ByteString.EMPTY))),
                    new Write(
                        release,
                        "",
                        "",
                        "k",
                        Pairs.NONE,
                        List.of(new Signature("a", ByteString.EMPTY, LARGE))),
                    Write.of(new Request.RecoverOwnerKey("a", LARGE)))
                .map(MemoryBudget::weight))
        .allMatch(weight -> weight > LARGE.size());
  }
}
