package io.financechain.server.cluster.raft;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.api.limits.Capacity;
import org.junit.jupiter.api.Test;

class ForwardingHeadersTest {
  @Test
  void raftsPortTakesTheSameHeadersAsTheGrpcPort() {
    assertThat(ForwardingHeaders.MAX_BYTES).isEqualTo(Capacity.GRPC_HEADER_BYTES);
  }
}
