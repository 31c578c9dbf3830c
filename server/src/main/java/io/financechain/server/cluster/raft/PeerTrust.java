package io.financechain.server.cluster.raft;

import com.google.common.base.Throwables;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509KeyManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks a node's certificate against the authorities as they are now, and logs why it is refused.
 * TLS tells the other end no more than that it was.
 */
final class PeerTrust extends X509ExtendedTrustManager {
  private static final Logger LOG = LoggerFactory.getLogger(PeerTrust.class);

  private final Supplier<TrustManagerFactory> authorities;
  private final LogThrottle repeats = new LogThrottle();

  private interface Check {
    void run() throws CertificateException;
  }

  PeerTrust(Supplier<TrustManagerFactory> authorities) {
    this.authorities = authorities;
  }

  /** Logs it if others with the same --peer-ca would refuse this node's own certificate. */
  void checkOwn(X509KeyManager keys) {
    for (String type : new String[] {"RSA", "EC"}) {
      String alias = keys.chooseClientAlias(new String[] {type}, null, null);
      X509Certificate[] chain = alias == null ? null : keys.getCertificateChain(alias);
      if (chain == null) {
        continue;
      }
      try {
        trust().checkClientTrusted(chain, type);
        trust().checkServerTrusted(chain, "UNKNOWN");
      } catch (CertificateException e) {
        explain("This node's --peer-cert does not pass its own --peer-ca", e);
      }
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain, () -> trust().checkClientTrusted(chain, type));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain, () -> trust().checkClientTrusted(chain, type, socket));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain, () -> trust().checkClientTrusted(chain, type, engine));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain, () -> trust().checkServerTrusted(chain, type));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain, () -> trust().checkServerTrusted(chain, type, socket));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain, () -> trust().checkServerTrusted(chain, type, engine));
  }

  /** Netty asks only once, and a stale list would keep a node from showing a new certificate. */
  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }

  private X509ExtendedTrustManager trust() {
    return (X509ExtendedTrustManager) authorities.get().getTrustManagers()[0];
  }

  private void check(X509Certificate[] chain, Check check) throws CertificateException {
    try {
      check.run();
    } catch (CertificateException e) {
      // Whoever reaches the port chooses this name.
      String subject = chain[0].getSubjectX500Principal().getName().replaceAll("\\p{Cc}", "?");
      explain("The certificate of the peer " + subject + " is refused", e);
      throw e;
    }
  }

  private void explain(String what, CertificateException refusal) {
    String cause = String.valueOf(Throwables.getRootCause(refusal).getMessage());
    String advice =
        cause.contains("Extended key usage")
            ? ". A node's certificate needs both serverAuth and clientAuth"
            : "";
    if (repeats.isNews(what + cause)) {
      LOG.warn("{}: {}{}", what, cause, advice);
    }
  }
}
