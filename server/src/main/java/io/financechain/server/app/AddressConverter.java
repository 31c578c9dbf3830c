package io.financechain.server.app;

import com.google.common.net.HostAndPort;
import io.financechain.server.cluster.raft.NodeOptions;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a flag of the form HOST:PORT. */
public final class AddressConverter implements ITypeConverter<HostAndPort> {
  @Override
  public HostAndPort convert(String text) {
    HostAndPort address = NodeOptions.parseAddress(text);
    if (address == null) {
      throw new TypeConversionException("'" + text + "' is not HOST:PORT, such as 127.0.0.1:50051");
    }
    return address;
  }
}
