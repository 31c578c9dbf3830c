package io.financechain.server.store;

import java.nio.file.Files;
import java.nio.file.Path;

/** What a failure of a ledger's files calls for. */
enum Remedy {
  /** The files may be sound, and something keeps them from being used, such as a full disk. */
  MEND,
  /** What is damaged can perhaps be made anew from the journal. */
  REBUILD,
  /** Acknowledged writes may be lost, and a rebuild has to be forced. */
  FORCE,
  /** A rebuild cannot help. */
  RESTORE,
  /** The message says what to do. */
  STATED;

  static final String MEND_ADVICE =
      "Mend the cause, such as a permission or a full or failing disk, and try again";

  /** Returns what the operator of a ledger's folder should do, as a sentence. */
  String advice(Path ledger) {
    if (this == MEND) {
      return MEND_ADVICE;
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
    String alone = adviceWithoutReplicas(data, ledger);
    return Files.exists(cluster)
        ? "This node is in no cluster yet, so first remove " + cluster + ". " + alone
        : alone;
  }

  private String adviceWithoutReplicas(Path data, Path ledger) {
    String rebuild = "financechain rebuild --data " + data + " --ledger " + ledger.getFileName();
    return switch (this) {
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
