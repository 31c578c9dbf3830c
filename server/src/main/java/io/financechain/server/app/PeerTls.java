package io.financechain.server.app;

import io.financechain.server.app.TlsRenewals.Renewed;
import io.financechain.server.cluster.raft.NodeOptions;
import java.net.Socket;
import java.nio.file.Path;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509KeyManager;
import org.jspecify.annotations.Nullable;

/**
 * The TLS between nodes. Ratis builds its contexts once, so it is given managers that look up the
 * present files at each handshake.
 */
final class PeerTls {
  private PeerTls() {}

  static NodeOptions.MutualTls follow(
      TlsRenewals renewals, Path chain, Path key, Path authorities) {
    // A resumed session asks neither manager, so it would outlive its authority. Ratis's copy of
    // Netty reads these when it first uses TLS.
    System.setProperty("jdk.tls.server.enableSessionTicketExtension", "false");
    System.setProperty(
        "org.apache.ratis.thirdparty.io.netty.handler.ssl.openssl.sessionCacheServer", "false");
    return new NodeOptions.MutualTls(
        new Keys(renewals.follow(() -> PemFiles.identity(chain, key), chain, key)),
        renewals.follow(() -> PemFiles.trust(authorities), authorities));
  }

  /**
   * Each renewal has an alias of its own. So a handshake that spans one gets a key and a chain that
   * match, and no cache by alias gives an old key.
   */
  private static final class Keys extends X509ExtendedKeyManager {
    private final List<X509KeyManager> versions = new CopyOnWriteArrayList<>();

    Keys(Renewed<KeyManagerFactory> files) {
      Runnable add = () -> versions.add((X509KeyManager) files.get().getKeyManagers()[0]);
      add.run();
      files.onRenewal(add);
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
      return versions.get(Integer.parseInt(alias)).getCertificateChain(PemFiles.ALIAS);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
      return versions.get(Integer.parseInt(alias)).getPrivateKey(PemFiles.ALIAS);
    }

    /** A node has one certificate, and shows it whichever issuers the other asks for. */
    private @Nullable String latest(String... keyTypes) {
      int last = versions.size() - 1;
      return versions.get(last).chooseClientAlias(keyTypes, null, null) == null
          ? null
          : Integer.toString(last);
    }

    @Override
    public String @Nullable [] getClientAliases(String keyType, Principal[] issuers) {
      String alias = latest(keyType);
      return alias == null ? null : new String[] {alias};
    }

    @Override
    public String @Nullable [] getServerAliases(String keyType, Principal[] issuers) {
      return getClientAliases(keyType, issuers);
    }

    @Override
    public @Nullable String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
      return latest(types);
    }

    @Override
    public @Nullable String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
      return latest(type);
    }

    @Override
    public @Nullable String chooseEngineClientAlias(
        String[] types, Principal[] issuers, SSLEngine engine) {
      return latest(types);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(
        String type, Principal[] issuers, SSLEngine engine) {
      return latest(type);
    }
  }
}
