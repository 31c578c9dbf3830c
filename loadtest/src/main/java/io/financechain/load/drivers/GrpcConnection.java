package io.financechain.load.drivers;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.net.HostAndPort;
import com.google.rpc.Code;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * As much of HTTP/2 (RFC 9113) as unary gRPC calls need, with no object made for a call.
 *
 * <p>Requests leave whole and in the order of their calls, as the server's windows and its limit on
 * streams allow. A call whose stream or connection breaks ends as an error.
 */
final class GrpcConnection implements Link.Protocol {
  private static final byte[] PREFACE = Bytes.ascii("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");

  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int PING = 6;
  private static final int GOAWAY = 7;
  private static final int WINDOW_UPDATE = 8;
  private static final int CONTINUATION = 9;

  private static final int ACK = 1;
  private static final int END_STREAM = 1;
  private static final int END_HEADERS = 4;
  private static final int PADDED = 8;
  private static final int PRIORITY = 32;

  private static final int MAX_CONCURRENT_STREAMS = 3;
  private static final int INITIAL_WINDOW_SIZE = 4;
  private static final int MAX_FRAME_SIZE = 5;

  private static final int HEAD_BYTES = 9;
  private static final int FRAME_BYTES = 16_384;
  private static final int FIRST_WINDOW = 65_535;
  private static final int OUR_WINDOW = 1 << 30;
  private static final int SLOTS = 1 << 14;

  /** Nobody answers the server's pings between phases, so it may have hung up after this long. */
  private static final long STALE_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** POST, http, and the four newest rows of HPACK's table. */
  private static final byte[] SAME_HEADERS = HexFormat.of().parseHex("8386c1c0bfbe");

  private final HostAndPort server;
  private final Link link;
  private final Queue<GrpcCaller> unsent = new ArrayDeque<>();
  private final Deque<Bytes> spare = new ArrayDeque<>();
  private final @Nullable GrpcCaller[] streams = new GrpcCaller[SLOTS];
  private final Bytes headerBlock = new Bytes();
  private StatusReader statuses = new StatusReader();
  private @Nullable String lastMethod;
  private boolean greeted;
  private boolean blockEndsStream;
  private int nextStream;
  private int openStreams;
  private int maxStreams;
  private int window;
  private int streamWindow;
  private int unacknowledged;
  private long lastHeardNanos;

  GrpcConnection(HostAndPort server) {
    this.server = server;
    this.link = new Link(server, this);
  }

  void call(GrpcCaller caller, EventLoop loop) {
    if (greeted
        && openStreams == 0
        && unsent.isEmpty()
        && System.nanoTime() - lastHeardNanos > STALE_NANOS) {
      close();
    }
    if (!greeted) {
      greet();
    }
    Bytes request = spare.isEmpty() ? new Bytes() : spare.pop();
    caller.writeRequest(request);
    caller.message = request;
    caller.stream = 0;
    caller.sent = 0;
    unsent.add(caller);
    sendRequests();
    link.send(loop);
  }

  void close() {
    link.close();
  }

  @Override
  public void received() throws IOException {
    lastHeardNanos = System.nanoTime();
    Bytes in = link.in;
    int at = 0;
    while (in.size - at >= HEAD_BYTES) {
      int length = in.intAt(at) >>> 8;
      if (in.size - at - HEAD_BYTES < length) {
        break;
      }
      receive(in.array[at + 3], in.array[at + 4], in.intAt(at + 5), at + HEAD_BYTES, length);
      at += HEAD_BYTES + length;
    }
    in.dropFirst(at);
    sendRequests();
  }

  @Override
  public void lost() {
    greeted = false;
    for (GrpcCaller caller : streams) {
      end(caller, Code.UNAVAILABLE_VALUE);
    }
    for (GrpcCaller caller = unsent.poll(); caller != null; caller = unsent.poll()) {
      end(caller, Code.UNAVAILABLE_VALUE);
    }
  }

  private void greet() {
    greeted = true;
    statuses = new StatusReader();
    headerBlock.size = 0;
    lastMethod = null;
    nextStream = 1;
    // No stream opens before the server has given its settings.
    maxStreams = 0;
    window = FIRST_WINDOW;
    streamWindow = FIRST_WINDOW;
    unacknowledged = 0;
    link.out.put(PREFACE);
    head(12, SETTINGS, 0, 0);
    setting(INITIAL_WINDOW_SIZE, OUR_WINDOW);
    setting(MAX_FRAME_SIZE, 1 << 20);
    head(4, WINDOW_UPDATE, 0, 0);
    link.out.putInt(OUR_WINDOW);
  }

  private void sendRequests() {
    for (GrpcCaller caller = unsent.peek(); caller != null; caller = unsent.peek()) {
      if (caller.stream == 0) {
        if (openStreams >= maxStreams) {
          return;
        }
        open(caller);
      }
      Bytes request = requireNonNull(caller.message);
      while (caller.sent < request.size) {
        int rest = request.size - caller.sent;
        int length = Math.min(Math.min(rest, FRAME_BYTES), Math.min(window, caller.sendWindow));
        if (length <= 0) {
          return;
        }
        head(length, DATA, length == rest ? END_STREAM : 0, caller.stream);
        link.out.put(request.array, caller.sent, length);
        caller.sent += length;
        caller.sendWindow -= length;
        window -= length;
      }
      request.size = 0;
      unsent.remove();
    }
  }

  private void open(GrpcCaller caller) {
    // Numbers may be skipped, so each stream gets a slot of its own.
    while (streams[slot(nextStream)] != null) {
      nextStream += 2;
    }
    checkState(nextStream > 0, "a connection has used up its streams");
    caller.stream = nextStream;
    caller.sendWindow = streamWindow;
    streams[slot(nextStream)] = caller;
    nextStream += 2;
    openStreams++;
    byte[] headers = caller.method.equals(lastMethod) ? SAME_HEADERS : newHeaders(caller.method);
    lastMethod = caller.method;
    head(headers.length, HEADERS, END_HEADERS, caller.stream);
    link.out.put(headers);
  }

  /** Returns headers that enter four rows in the server's table. */
  private byte[] newHeaders(String method) {
    Bytes block = new Bytes();
    block.put(SAME_HEADERS, 0, 2);
    ImmutableMap.of(
            ":path",
            "/" + method,
            ":authority",
            server.toString(),
            "content-type",
            "application/grpc",
            "te",
            "trailers")
        .forEach(
            (name, value) -> {
              block.put(0x40);
              for (String text : List.of(name, value)) {
                checkState(text.length() < 127, "%s is too long", text);
                block.put(text.length());
                block.put(Bytes.ascii(text));
              }
            });
    return Arrays.copyOf(block.array, block.size);
  }

  private void receive(int type, int flags, int stream, int at, int length) throws IOException {
    Bytes in = link.in;
    GrpcCaller found = streams[slot(stream)];
    GrpcCaller caller = found != null && found.stream == stream ? found : null;
    switch (type) {
      case DATA -> {
        if (caller != null && caller.readsReply() && caller != unsent.peek()) {
          copyContent(flags, at, length, requireNonNull(caller.message));
        }
        acknowledge(length);
        if ((flags & END_STREAM) != 0) {
          end(caller, StatusReader.ABSENT);
        }
      }
      case HEADERS, CONTINUATION -> {
        blockEndsStream = type == HEADERS ? (flags & END_STREAM) != 0 : blockEndsStream;
        copyContent(flags, at, length, headerBlock);
        if ((flags & END_HEADERS) != 0) {
          int status = statuses.read(headerBlock);
          headerBlock.size = 0;
          if (blockEndsStream) {
            end(caller, status);
          }
        }
      }
      case WINDOW_UPDATE -> {
        if (stream == 0) {
          window += in.intAt(at);
        } else if (caller != null) {
          caller.sendWindow += in.intAt(at);
        }
      }
      case RST_STREAM -> end(caller, Code.UNAVAILABLE_VALUE);
      case SETTINGS -> {
        if ((flags & ACK) == 0) {
          settle(at, length);
        }
      }
      case PING -> {
        if ((flags & ACK) == 0) {
          head(length, PING, ACK, 0);
          link.out.put(in.array, at, length);
        }
      }
      case GOAWAY -> throw new IOException("the server is closing the connection");
      default -> {}
    }
  }

  private void copyContent(int flags, int at, int length, Bytes to) {
    boolean padded = (flags & PADDED) != 0;
    int before = (padded ? 1 : 0) + ((flags & PRIORITY) != 0 ? 5 : 0);
    int after = padded ? link.in.array[at] & 0xff : 0;
    to.put(link.in.array, at + before, length - before - after);
  }

  private void acknowledge(int length) {
    unacknowledged += length;
    if (unacknowledged > OUR_WINDOW / 16) {
      head(4, WINDOW_UPDATE, 0, 0);
      link.out.putInt(unacknowledged);
      unacknowledged = 0;
    }
  }

  private void settle(int from, int length) {
    maxStreams = maxStreams == 0 ? SLOTS : maxStreams;
    for (int at = from; at < from + length; at += 6) {
      int name = link.in.intAt(at) >>> 16;
      int value = link.in.intAt(at + 2);
      if (name == MAX_CONCURRENT_STREAMS) {
        maxStreams = (int) Math.min(SLOTS, Integer.toUnsignedLong(value));
      } else if (name == INITIAL_WINDOW_SIZE) {
        // Only the first in line can have begun to send.
        GrpcCaller sending = unsent.peek();
        if (sending != null) {
          sending.sendWindow += value - streamWindow;
        }
        streamWindow = value;
      }
    }
    head(0, SETTINGS, ACK, 0);
  }

  private void end(@Nullable GrpcCaller caller, int status) {
    if (caller == null) {
      return;
    }
    if (caller.stream != 0) {
      streams[slot(caller.stream)] = null;
      openStreams--;
    }
    if (caller.stream != 0 && caller == unsent.peek()) {
      // The server may shed a call before it has all of the request.
      unsent.remove();
      if (greeted) {
        head(4, RST_STREAM, 0, caller.stream);
        link.out.putInt(0);
      }
    }
    Bytes reply = requireNonNull(caller.message);
    caller.message = null;
    caller.end(caller.outcome(status, reply));
    spare.push(reply);
  }

  private void head(int length, int type, int flags, int stream) {
    link.out.putInt(length << 8 | type);
    link.out.put(flags);
    link.out.putInt(stream);
  }

  private void setting(int name, int value) {
    link.out.put(0);
    link.out.put(name);
    link.out.putInt(value);
  }

  private static int slot(int stream) {
    return (stream >>> 1) & (SLOTS - 1);
  }
}
