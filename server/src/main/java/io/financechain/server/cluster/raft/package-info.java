/**
 * Apache Ratis, the port between nodes, and the guards on both. It knows a group only as a {@link
 * io.financechain.server.cluster.raft.State}.
 */
@NullMarked
package io.financechain.server.cluster.raft;

import org.jspecify.annotations.NullMarked;
