package io.financechain.server.app;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import com.google.common.net.HostAndPort;
import io.financechain.server.Identity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** A TLS client that resumes its sessions wherever a server lets it. */
final class Handshakes {
  private final SSLContext context;

  Handshakes(Path trusted, Identity own) throws GeneralSecurityException {
    context = SSLContext.getInstance("TLS");
    context.init(
        PemFiles.identity(own.certificate(), own.key()).getKeyManagers(),
        PemFiles.trust(trusted).getTrustManagers(),
        null);
  }

  static Path bundle(Path file, List<Identity> identities) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Identity identity : identities) {
      text.append(Files.readString(identity.certificate()));
    }
    return Files.writeString(file, text);
  }

  static void copy(Identity from, Identity to) throws IOException {
    Files.copy(from.certificate(), to.certificate(), REPLACE_EXISTING);
    Files.copy(from.key(), to.key(), REPLACE_EXISTING);
  }

  /** Returns the name in a port's certificate, or "refused". */
  String with(HostAndPort port, boolean grpc, String version) {
    try (SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(port.getHost(), port.getPort())) {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setProtocols(new String[] {version});
      parameters.setApplicationProtocols(new String[] {grpc ? "h2" : "http/1.1"});
      socket.setSSLParameters(parameters);
      socket.startHandshake();
      if (!grpc) {
        socket.getOutputStream().write("GET /healthz HTTP/1.0\r\n\r\n".getBytes(ISO_8859_1));
      }
      // In TLS 1.3 a refusal, like a ticket, comes after the handshake. HTTP/2 speaks first.
      return socket.getInputStream().read() < 0
          ? "refused"
          : socket.getSession().getPeerPrincipal().getName();
    } catch (IOException e) {
      return "refused";
    }
  }
}
