package io.financechain.server.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CallerTest {
  @Test
  void itsFingerprintIsThatOfTheFirstReleaseWhateverItsRate() {
    Caller caller =
        new Caller(
            "shop",
            Set.of(Scope.READ, Scope.WRITE),
            List.of("shop:"),
            "n",
            List.of("eu"),
            BigDecimal.TEN);

    assertThat(caller.fingerprint())
        .isEqualTo("138be0e90734e077e05a19df228ab31788c7ff76f9b9dd9db06cd9109c44ff8d");
  }
}
