package io.financechain.server.fuzz;

import io.financechain.server.api.grpc.BatchBytesTarget;
import io.financechain.server.api.http.EventTarget;
import io.financechain.server.audit.CheckpointTarget;
import io.financechain.server.audit.ExportLineTarget;
import io.financechain.server.audit.ExportTarget;
import io.financechain.server.audit.StatementTarget;
import io.financechain.server.audit.backup.BackupTarget;
import io.financechain.server.cli.importer.ImportTarget;
import io.financechain.server.ledger.AmountsTarget;
import io.financechain.server.ledger.RequestTarget;
import io.financechain.server.query.PageTarget;
import io.financechain.server.store.index.RecordTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/** What .ci/fuzz gives to Jazzer. */
public final class Fuzzer {
  static final Map<String, Supplier<Target>> TARGETS =
      Map.ofEntries(
          Map.entry("amounts", AmountsTarget::new),
          Map.entry("events", EventTarget::new),
          Map.entry("requests", RequestTarget::new),
          Map.entry("page-tokens", PageTarget::new),
          Map.entry("batches", BatchBytesTarget::new),
          Map.entry("export-lines", ExportLineTarget::new),
          Map.entry("records", RecordTarget::new),
          Map.entry("checkpoints", CheckpointTarget::new),
          Map.entry("exports", ExportTarget::new),
          Map.entry("statements", StatementTarget::new),
          Map.entry("backups", BackupTarget::new),
          Map.entry("imports", ImportTarget::new));

  private static Target target;

  private Fuzzer() {}

  /** The arguments are a target's name, and the folder for its seeds. */
  public static void fuzzerInitialize(String[] arguments) throws IOException {
    target = TARGETS.get(arguments[0]).get();
    int number = 0;
    for (byte[] seed : target.seeds()) {
      Files.write(Path.of(arguments[1], "seed-" + number++), seed);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    target.takes(input);
  }
}
