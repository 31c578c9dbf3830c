package io.financechain.server.wire;

import io.financechain.server.ledger.Asset;

/** Turns an asset into its message, and back. */
public final class AssetMessages {
  private AssetMessages() {}

  public static Asset of(io.financechain.v1.Asset message) {
    return Asset.of(message.getCode(), message.getScale());
  }

  public static io.financechain.v1.Asset of(Asset asset) {
    return io.financechain.v1.Asset.newBuilder()
        .setCode(asset.code())
        .setScale(asset.scale())
        .build();
  }
}
