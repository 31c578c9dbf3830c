package io.financechain.server.app;

import io.financechain.server.app.TlsRenewals.Renewed;
import java.nio.file.Path;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The TLS files of the HTTP and gRPC ports, as they are now. */
final class PortTls {
  private final Renewed<KeyManagerFactory> keys;
  private final @Nullable Renewed<TrustManagerFactory> clients;

  PortTls(TlsRenewals renewals, Path chain, Path key, @Nullable Path clientCa) {
    this.keys = renewals.follow(() -> PemFiles.identity(chain, key), chain, key);
    this.clients =
        clientCa == null ? null : renewals.follow(() -> PemFiles.trust(clientCa), clientCa);
  }

  KeyManagerFactory keys() {
    return keys.get();
  }

  /** Returns who must have signed a caller's certificate, or null if none is asked for. */
  @Nullable TrustManagerFactory clients() {
    return clients == null ? null : clients.get();
  }

  /** Runs an action after each renewal, one at a time. */
  void onRenewal(Runnable action) {
    Runnable alone =
        () -> {
          synchronized (this) {
            action.run();
          }
        };
    keys.onRenewal(alone);
    if (clients != null) {
      clients.onRenewal(alone);
    }
  }
}
