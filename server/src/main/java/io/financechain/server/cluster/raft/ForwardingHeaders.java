package io.financechain.server.cluster.raft;

import io.grpc.Metadata;

/** The headers of a call that one node passes on to another. */
public final class ForwardingHeaders {
  /** Is on each call that another node has passed on. */
  public static final Metadata.Key<String> FORWARDED =
      Metadata.Key.of("financechain-forwarded", Metadata.ASCII_STRING_MARSHALLER);

  /** On such a call, what that node found its token to allow, if it asks for tokens. */
  public static final Metadata.Key<String> RIGHTS =
      Metadata.Key.of("financechain-rights", Metadata.ASCII_STRING_MARSHALLER);

  /** For all the headers of such a call: as much as the gRPC port takes of a caller. */
  static final int MAX_BYTES = 64 * 1024;

  private ForwardingHeaders() {}
}
