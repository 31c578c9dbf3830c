package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client connects at its first call, so these addresses are only read. */
class ClientBuilderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "my_ledger:50051 | 'my_ledger:50051' is not HOST:PORT: a host name cannot have '_'",
        "localhost:1,a_b.test:2 | 'a_b.test:2' is not HOST:PORT: a host name cannot have '_'",
        "a..test:50051 | 'a..test:50051' is not HOST:PORT, such as",
        "a b:50051 | 'a b:50051' is not HOST:PORT, such as",
      })
  void anAddressThatCannotBeCalledIsRefusedByName(String addresses, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LedgerClient.connect(addresses))
        .withMessageStartingWith(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost", "a-b.test:1", "127.0.0.1:1", "[::1]:1", "dns:///a.test:1"})
  void othersAreTaken(String address) {
    assertThatNoException().isThrownBy(() -> LedgerClient.connect(address).close());
  }
}
