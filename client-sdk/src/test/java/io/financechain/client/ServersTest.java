package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Metadata;
import io.grpc.Status;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each letter is an address, and a call to the first ends. */
class ServersTest {
  @ParameterizedTest
  @CsvSource({
    // addresses, the end, the leader that it names, the next call's address
    "abc, OK, c, c",
    "abc, OK, x, a",
    "abc, FAILED_PRECONDITION, c, a",
    "abc, UNAVAILABLE, c, b",
    "abc, UNAVAILABLE, b, c",
    "ab, UNAVAILABLE, b, b",
  })
  void theNextCallGoesWhereAnAnswerIsLikeliest(
      String addresses, Status.Code end, String leader, String next) {
    Servers servers =
        new Servers(
            addresses
                .chars()
                .mapToObj(address -> new Servers.Server(Character.toString(address), null))
                .toList());
    Metadata trailers = new Metadata();
    trailers.put(Metadata.Key.of("financechain-leader", Metadata.ASCII_STRING_MARSHALLER), leader);

    assertThat(servers.ended(servers.current(), end.toStatus(), trailers) == null)
        .isEqualTo(end == Status.Code.OK);
    assertThat(servers.current().address()).isEqualTo(next);
  }
}
