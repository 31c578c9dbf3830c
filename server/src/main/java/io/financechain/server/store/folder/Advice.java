package io.financechain.server.store.folder;

import io.financechain.server.store.database.Remedy;
import java.nio.file.Files;
import java.nio.file.Path;

/** Says what to do about a failure of a ledger's files. */
final class Advice {
  private Advice() {}

  /** Returns what the operator of a ledger's folder should do, as a sentence. */
  static String of(Remedy remedy, Path ledger) {
    if (remedy == Remedy.MEND) {
      return Remedy.MEND_ADVICE;
    }
    Path ledgers = ledger.toAbsolutePath().normalize().getParent();
    Path data = ledgers != null && ledgers.endsWith("ledgers") ? ledgers.getParent() : null;
    if (data == null) {
      return "Use another copy of it, or restore a backup";
    }
    Path cluster = data.resolve(DataFolder.CLUSTER);
    if (Files.exists(cluster.resolve("raft")) || Files.exists(cluster.resolve("catalogue.json"))) {
      return "Move the data folder aside and start the node on an empty folder, and the others fill it";
    }
    String alone = withoutReplicas(remedy, data, ledger);
    return Files.exists(cluster)
        ? "This node is in no cluster yet, so first remove " + cluster + ". " + alone
        : alone;
  }

  private static String withoutReplicas(Remedy remedy, Path data, Path ledger) {
    String rebuild = "financechain rebuild --data " + data + " --ledger " + ledger.getFileName();
    return switch (remedy) {
      case REBUILD ->
          "With the server stopped, run '"
              + rebuild
              + "'; if that finds the journal damaged, restore a backup";
      case FORCE ->
          "Put the file back if you have a copy. Otherwise '"
              + rebuild
              + " --force' keeps what can still be read, or you can restore a backup";
      default -> "Put the file back if you have a copy, or else restore a backup";
    };
  }
}
