package io.financechain.server.app;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Resolves and binds the addresses of flags, and names the flag if that fails. */
final class Addresses {
  /** A step that needs an address. */
  interface Binding<T> {
    T run() throws IOException;
  }

  private Addresses() {}

  static InetSocketAddress resolve(String flag, HostAndPort address) {
    return listen(
        flag,
        address,
        () ->
            new InetSocketAddress(
                InetAddress.getAllByName(address.getHost())[0], address.getPort()));
  }

  @CanIgnoreReturnValue
  static <T> T listen(String flag, HostAndPort address, Binding<T> binding) {
    try {
      return binding.run();
    } catch (IOException e) {
      // Netty's native transport puts the system call in front of the cause.
      String cause =
          String.valueOf(Throwables.getRootCause(e).getMessage()).replaceFirst("^bind\\(.*: ", "");
      throw new ConfigException(
          "cannot listen on " + address + ": " + cause + "; " + flag + " chooses another address",
          e);
    }
  }
}
