package io.financechain.server.cluster;

import io.financechain.server.cluster.members.Catalogue;
import io.financechain.server.cluster.members.MembershipLoop;
import io.financechain.server.store.v1.ClusterRecord;
import java.io.IOException;

/** Starts and stops this node's replicas for the {@link MembershipLoop}. */
record ReplicaKeeper(Replicas replicas, Catalogue catalogue, Replica.Parts parts)
    implements MembershipLoop.LocalReplicas {
  @Override
  public void follow(ClusterRecord cluster) throws IOException {
    replicas.startMissing(catalogue, parts);
    replicas.dropMoved(cluster, parts);
  }

  @Override
  public boolean leads(String group) {
    Replica replica = replicas.of(group);
    return replica != null && replica.servingTerm() > 0;
  }

  @Override
  public void close() {
    replicas.close();
  }
}
