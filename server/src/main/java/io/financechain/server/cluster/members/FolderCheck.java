package io.financechain.server.cluster.members;

import com.google.common.collect.Sets;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.v1.LedgerRecord;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Refuses to start a node on a folder that lacks files, or whose default asset is another. */
public final class FolderCheck {
  private FolderCheck() {}

  /**
   * With part of its files gone, a node would vote as if it had never seen what it acknowledged.
   */
  public static void requireWhole(
      DataFolder data, Identity identity, Catalogue catalogue, NodeOptions options) {
    Path folder = data.clusterFolder();
    List<String> ledgers = data.recover();
    Set<String> kept = Set.copyOf(identity.record().getGroupsList());
    for (String group : Sets.union(kept, identity.record().getLeftMap().keySet())) {
      Path votes = Raft.voteFile(folder, identity.groupId(group));
      boolean known =
          group.equals(Catalogue.GROUP)
              || !kept.contains(group)
              || (ledgers.contains(group) && Placement.ledger(catalogue.cluster(), group) != null);
      if (!known || !Files.exists(votes)) {
        throw new StorageException(
            "files of "
                + Wording.describe(group)
                + " are missing from "
                + folder.getParent()
                + "; "
                + Wording.REMEDY);
      }
    }
    LedgerRecord usual = Placement.ledger(catalogue.cluster(), Ledgers.DEFAULT);
    if (usual != null) {
      Ledgers.requireAsset(Placement.header(usual), options.defaultAsset());
    }
  }
}
