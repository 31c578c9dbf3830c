package io.financechain.server.cluster.raft;

import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.grpc.server.GrpcServices;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Where Ratis's defaults do not suit a ledger. */
final class RaftSettings {
  private static final long MAX_SEGMENT_BYTES = 2 << 20;

  private RaftSettings() {}

  static RaftProperties properties(NodeOptions options) {
    RaftProperties properties = new RaftProperties();
    GrpcConfigKeys.Server.setHost(properties, options.listen().getAddress().getHostAddress());
    GrpcConfigKeys.Server.setPort(properties, options.listen().getPort());
    setTimes(properties);
    setLog(properties, options.logBytes());

    RaftServerConfigKeys.Log.Appender.setInstallSnapshotEnabled(properties, false);
    return properties;
  }

  static Parameters parameters(NodeOptions options, GrpcServices.Customizer port) {
    Parameters parameters = new Parameters();
    GrpcConfigKeys.Server.setServicesCustomizer(parameters, port);
    NodeOptions.MutualTls tls = options.tls();
    if (tls != null) {
      GrpcConfigKeys.TLS.setConf(parameters, new GrpcTlsConfig(tls.keys(), tls.trust(), true));
    }
    return parameters;
  }

  private static void setTimes(RaftProperties properties) {
    // Longer than a pause of the collector. A follower may take twice the most to notice a death.
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(750));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(1500));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, millis(300));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, millis(900));
    // A leader that lost its majority may be the only one with the whole log when that returns.
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(2000));
    // By default it waits up to 5 s for a node that is back, and after 1,030 tries not at all.
    RaftServerConfigKeys.Log.Appender.setRetryPolicy(
        properties, "10ms,10, 250ms," + Integer.MAX_VALUE);
    // By default a server that was paused for a minute shuts down for good.
    RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(36_500, TimeUnit.DAYS));
    RaftServerConfigKeys.setStagingTimeout(properties, millis(10_000));
    // No entry is ever sent twice.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(5000));
  }

  private static void setLog(RaftProperties properties, long logBytes) {
    SizeInBytes segment = SizeInBytes.valueOf(Math.min(MAX_SEGMENT_BYTES, logBytes / 4));
    RaftServerConfigKeys.Log.setSegmentSizeMax(properties, segment);
    RaftServerConfigKeys.Log.setPreallocatedSize(
        properties, SizeInBytes.valueOf(segment.getSize() / 8));
    RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    RaftServerConfigKeys.Log.Appender.setBufferByteLimit(
        properties, SizeInBytes.valueOf(Raft.MAX_ENTRY_BYTES));
    RaftServerConfigKeys.Log.setWriteBufferSize(
        properties, SizeInBytes.valueOf(Raft.MAX_ENTRY_BYTES + 1024));
    // Appending in the background, a follower skips a message that starts where a pending one does,
    // and acknowledges all its entries. It can also append out of order, and then fails for good.
    RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
    // It would follow each entry with one that says that it was committed.
    RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
  }

  private static TimeDuration millis(long count) {
    return TimeDuration.valueOf(count, TimeUnit.MILLISECONDS);
  }
}
