package io.financechain.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A program that was compiled against the released SDK does what it did, on either SDK. */
class SdkTest {
  @TempDir Path folder;

  @Test
  void theProgramPrintsWhatItPrintedOnTheRelease() throws Exception {
    try (Server released = Server.withTokens(Build.RELEASED, folder.resolve("released"));
        Server current = Server.withTokens(Build.CURRENT, folder.resolve("current"))) {
      Together<String> oldSdk =
          Together.run(
              server -> run(Build.RELEASED, server == Build.RELEASED ? released : current, "old"));
      Together<String> newSdk =
          Together.run(
              server -> run(Build.CURRENT, server == Build.RELEASED ? released : current, "new"));
      assertThat(oldSdk.released()).contains("InsufficientFundsException", "[reset, false, 0]");
      assertThat(oldSdk.current())
          .as("the released SDK on this server")
          .isEqualTo(oldSdk.released());
      assertThat(newSdk.current()).as("this SDK on this server").isEqualTo(oldSdk.released());
      assertThat(newSdk.released())
          .as("this SDK on the released server")
          .isEqualTo(oldSdk.released());
    }
  }

  private String run(Build sdk, Server server, String ledger) throws Exception {
    Build.Exit exit = sdk.runOnSdk(SdkProgram.class, folder, server.grpc, ledger);
    assertThat(exit.status()).as("%s", exit).isZero();
    return exit.out();
  }
}
