package io.financechain.server.cli;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.server.files.ScratchFolder;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;

/**
 * Uses a throwaway server on loopback for a moment. The launcher has Java archive the classes that
 * this loads, and every command starts sooner from that archive.
 */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Jvm.prepare();
    Path folder = ScratchFolder.make(null);
    try {
      try (Embedded server = new Embedded(folder, InstantSource.system(), List.of())) {
        String address = "--server=" + server.grpcAddress();
        run("deposit", "alice", "10", address);
        run("transfer", "alice", "bob", "1", "--json", address);
        run("balance", "alice", address);
        run("transactions", address);
        run("hold", "place", "alice", "bob", "1", "--expires-in=1d", address);
        run("account", "show", "alice", address);
        URI.create("http://" + server.httpAddress() + "/v1/ledger").toURL().openStream().close();
      }
      run("verify", "--data", folder.toString());
      run("--help");
    } finally {
      ScratchFolder.delete(folder);
    }
    System.exit(0);
  }

  private static void run(String... words) {
    checkState(Main.commandLine(Map.of(), words).execute(words) == 0, "%s failed", words[0]);
  }
}
