package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.v1.Checkpoint;
import java.time.Duration;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flag that says which checkpoint a file is to rest on. */
final class WitnessedOption {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = "--witnessed",
      description = "Use the latest checkpoint that a quorum of witnesses has cosigned.")
  boolean isGiven;

  Checkpoint checkpoint(LedgerClient ledger) {
    if (!isGiven) {
      return ledger.checkpoint();
    }
    long acknowledged = ledger.ledger().getSequence();
    Checkpoint checkpoint = ledger.witnessedCheckpoint(PATIENCE);
    if (checkpoint.getSize() < acknowledged) {
      spec.commandLine()
          .getErr()
          .println(
              "Warning: the witnesses have cosigned %s of %s transactions, and the rest are left out."
                  .formatted(checkpoint.getSize(), acknowledged));
    }
    return checkpoint;
  }
}
