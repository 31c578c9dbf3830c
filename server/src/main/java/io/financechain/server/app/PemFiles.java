package io.financechain.server.app;

import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;

/** Reads certificates and keys in PEM, for all ports and for the client commands. */
public final class PemFiles {
  /** The name of an identity's one key. */
  static final String ALIAS = "key";

  private static final char[] NO_PASSWORD = {};

  private PemFiles() {}

  /**
   * Returns a certificate chain with its key, which may be in any form that openssl writes
   * unencrypted.
   */
  public static KeyManagerFactory identity(Path chainFile, Path keyFile) {
    List<Certificate> chain = certificates(chainFile);
    try {
      String algorithm = chain.get(0).getPublicKey().getAlgorithm();
      if (!algorithm.equals("RSA") && !algorithm.equals("EC")) {
        throw new ConfigException(
            chainFile + " has a key of type " + algorithm + "; RSA and EC are taken");
      }
      PrivateKey key =
          KeyFactory.getInstance(algorithm)
              .generatePrivate(new PKCS8EncodedKeySpec(privateKey(keyFile).getEncoded()));
      requireMatch(key, chain.get(0));
      KeyStore store = emptyStore();
      store.setKeyEntry(ALIAS, key, NO_PASSWORD, chain.toArray(new Certificate[0]));
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, NO_PASSWORD);
      return keys;
    } catch (GeneralSecurityException e) {
      throw new ConfigException(
          keyFile + " is not the key of the first certificate in " + chainFile, e);
    } catch (IOException e) {
      throw new FileException("cannot read " + keyFile, e);
    }
  }

  /** Returns trust in the certificates of a file, and in no others. */
  public static TrustManagerFactory trust(Path file) {
    try {
      KeyStore store = emptyStore();
      for (Certificate certificate : certificates(file)) {
        store.setCertificateEntry("ca" + store.size(), certificate);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      return trust;
    } catch (GeneralSecurityException | IOException e) {
      throw new FileException("cannot use " + file, e);
    }
  }

  private static List<Certificate> certificates(Path file) {
    List<Certificate> certificates = new ArrayList<>();
    try {
      for (Object object : objects(file)) {
        if (object instanceof X509CertificateHolder holder) {
          certificates.add(
              CertificateFactory.getInstance("X.509")
                  .generateCertificate(new ByteArrayInputStream(holder.getEncoded())));
        }
      }
    } catch (GeneralSecurityException | IOException e) {
      throw new FileException("cannot read " + file, e);
    }
    if (certificates.isEmpty()) {
      throw new ConfigException(file + " has no certificate in PEM");
    }
    return certificates;
  }

  private static PrivateKeyInfo privateKey(Path file) throws IOException {
    for (Object object : objects(file)) {
      if (object instanceof PrivateKeyInfo key) {
        return key;
      }
      if (object instanceof PEMKeyPair pair) {
        return pair.getPrivateKeyInfo();
      }
    }
    throw new ConfigException(file + " has no unencrypted private key in PEM");
  }

  private static List<Object> objects(Path file) throws IOException {
    List<Object> objects = new ArrayList<>();
    try (PEMParser pem = new PEMParser(new StringReader(TextFiles.readAscii(file)))) {
      for (Object object = pem.readObject(); object != null; object = pem.readObject()) {
        objects.add(object);
      }
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new IOException("it is not valid PEM", e);
    }
    return objects;
  }

  /** Otherwise the server would start, and every handshake fail. */
  private static void requireMatch(PrivateKey key, Certificate certificate)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException("the keys differ");
    }
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
