package io.financechain.load.drivers;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** A socket that never blocks. It connects when there is something to send, also after a loss. */
final class Link {
  final Bytes in = new Bytes();
  final Bytes out = new Bytes();

  private final InetSocketAddress address;
  private final Protocol protocol;
  private @Nullable SocketChannel socket;
  private @Nullable SelectionKey key;
  private @Nullable EventLoop loop;
  private boolean queued;
  private int written;

  /** What is spoken over a link. */
  interface Protocol {
    /** Takes what is whole from the start of {@link Link#in}. */
    void received() throws IOException;

    /** Ends the calls in flight, as the link has closed. */
    void lost();
  }

  Link(HostAndPort server, Protocol protocol) {
    this.address = new InetSocketAddress(server.getHost(), server.getPort());
    this.protocol = protocol;
  }

  /** Has {@link #out} sent in a loop's next turn. */
  void send(EventLoop current) {
    if (loop != current) {
      loop = current;
      key = null;
      queued = false;
    }
    if (!queued) {
      queued = true;
      current.flushSoon(this);
    }
  }

  /** Returns false if the link was lost. */
  boolean flush() {
    queued = false;
    try {
      if (socket == null) {
        socket = SocketChannel.open();
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        socket.connect(address);
      }
      if (key == null) {
        key = socket.register(requireNonNull(loop).selector, 0, this);
      }
      write(socket, key);
      return true;
    } catch (IOException e) {
      close();
      return false;
    }
  }

  void serve() {
    try {
      if (requireNonNull(key).isReadable()) {
        read(requireNonNull(socket));
      }
      if (socket != null && key != null && out.size > 0) {
        write(socket, key);
      }
    } catch (IOException e) {
      close();
    }
  }

  void close() {
    try {
      if (socket != null) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    socket = null;
    key = null;
    in.size = 0;
    out.size = 0;
    written = 0;
    protocol.lost();
  }

  private void read(SocketChannel open) throws IOException {
    ByteBuffer transit = requireNonNull(loop).transit.clear();
    int count = open.read(transit);
    if (count < 0) {
      throw new EOFException();
    }
    in.reserve(count);
    transit.get(0, in.array, in.size, count);
    in.size += count;
    protocol.received();
  }

  private void write(SocketChannel open, SelectionKey interest) throws IOException {
    if (!open.finishConnect()) {
      interest.interestOps(SelectionKey.OP_CONNECT);
      return;
    }
    ByteBuffer transit = requireNonNull(loop).transit;
    while (written < out.size) {
      transit.clear().put(out.array, written, Math.min(out.size - written, transit.capacity()));
      written += open.write(transit.flip());
      if (transit.hasRemaining()) {
        interest.interestOps(SelectionKey.OP_READ | SelectionKey.OP_WRITE);
        if (written > out.size / 2) {
          out.dropFirst(written);
          written = 0;
        }
        return;
      }
    }
    out.size = 0;
    written = 0;
    interest.interestOps(SelectionKey.OP_READ);
  }
}
