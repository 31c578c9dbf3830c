package io.financechain.server;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A certificate for 127.0.0.1, and its key. */
public record Identity(Path certificate, Path key) {
  /** Writes a self-signed one's two files beside a path, under its name. */
  public static Identity make(Path name, String algorithm) throws Exception {
    KeyPair pair = pair(algorithm);
    return write(name, pair, draft(name, name, pair).build(signer(pair)));
  }

  /** Writes one that is good for one purpose, and the certificate of its CA to a file. */
  public static Identity issue(Path name, KeyPurposeId purpose, Path authority) throws Exception {
    KeyPair issuer = pair("EC");
    pem(
        authority.toString(),
        draft(authority, authority, issuer)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(true))
            .build(signer(issuer)));
    KeyPair pair = pair("EC");
    return write(
        name,
        pair,
        draft(authority, name, pair)
            .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purpose))
            .build(signer(issuer)));
  }

  private static KeyPair pair(String algorithm) throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(algorithm.equals("RSA") ? 2048 : 256);
    return generator.generateKeyPair();
  }

  private static X509v3CertificateBuilder draft(Path issuer, Path subject, KeyPair pair)
      throws IOException {
    return new JcaX509v3CertificateBuilder(
            new X500Name("CN=" + issuer.getFileName()),
            BigInteger.ONE,
            Date.from(Instant.EPOCH),
            Date.from(Instant.parse("2200-01-01T00:00:00Z")),
            new X500Name("CN=" + subject.getFileName()),
            pair.getPublic())
        .addExtension(
            Extension.subjectAlternativeName,
            false,
            new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")));
  }

  private static ContentSigner signer(KeyPair pair) throws Exception {
    return new JcaContentSignerBuilder(isRsa(pair) ? "SHA256withRSA" : "SHA256withECDSA")
        .build(pair.getPrivate());
  }

  private static boolean isRsa(KeyPair pair) {
    return pair.getPublic().getAlgorithm().equals("RSA");
  }

  private static Identity write(Path name, KeyPair pair, X509CertificateHolder certificate)
      throws IOException {
    // The one in its older form, and the other in PKCS #8.
    return new Identity(
        pem(name + ".crt", certificate),
        pem(
            name + ".key",
            isRsa(pair) ? pair.getPrivate() : new JcaPKCS8Generator(pair.getPrivate(), null)));
  }

  private static Path pem(String file, Object content) throws IOException {
    try (JcaPEMWriter out = new JcaPEMWriter(Files.newBufferedWriter(Path.of(file)))) {
      out.writeObject(content);
    }
    return Path.of(file);
  }
}
