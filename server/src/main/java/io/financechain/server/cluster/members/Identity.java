package io.financechain.server.cluster.members;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.IdentityRecord;
import io.financechain.server.store.v1.NodeRecord;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.ratis.protocol.RaftGroupId;

/** Who a node is, for as long as it has its disk. Each change is durable when it returns. */
public final class Identity {
  private final RecordFile file;
  private volatile IdentityRecord record;

  public Identity(Path folder, String name) {
    file = new RecordFile(folder.resolve("node.json"));
    record = file.read(IdentityRecord.newBuilder()).build();
    if (!record.hasNode()) {
      if (Files.exists(folder.resolve(Raft.FOLDER))) {
        throw new StorageException(file.path() + " is missing; " + Wording.REMEDY);
      }
      String id = name + "." + HexFormat.of().toHexDigits(new SecureRandom().nextLong());
      change(made -> made.setNode(NodeRecord.newBuilder().setName(name).setId(id)));
    }
    if (!record.getNode().getName().equals(name)) {
      throw new StorageException(
          "the data folder is that of the node "
              + record.getNode().getName()
              + ", not of "
              + name
              + "; give that --node, or another --data");
    }
  }

  public IdentityRecord record() {
    return record;
  }

  public String id() {
    return record.getNode().getId();
  }

  boolean hasCluster() {
    return record.hasFounding();
  }

  public boolean keeps(String group) {
    return record.getGroupsList().contains(group);
  }

  /** Returns whether a group was moved off this node, and has not come back. */
  public boolean hasLeft(String group) {
    return record.containsLeft(group) && !keeps(group);
  }

  /** Notes that a group is moved off this node, and how far its log here reached. */
  public void leave(String group, long lastIndex) {
    List<String> rest =
        record.getGroupsList().stream().filter(kept -> !kept.equals(group)).toList();
    long reach = Math.max(lastIndex, record.getLeftOrDefault(group, lastIndex));
    change(node -> node.clearGroups().addAllGroups(rest).putLeft(group, reach));
  }

  /** No two clusters have a group in common, so a stray node cannot be taken for a member. */
  public RaftGroupId groupId(String group) {
    return RaftGroupId.valueOf(
        UUID.nameUUIDFromBytes((record.getClusterId() + "/" + group).getBytes(UTF_8)));
  }

  public synchronized void change(UnaryOperator<IdentityRecord.Builder> change) {
    IdentityRecord changed = change.apply(record.toBuilder()).build();
    file.write(changed);
    record = changed;
  }
}
