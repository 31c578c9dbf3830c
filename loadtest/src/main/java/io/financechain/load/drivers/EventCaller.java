package io.financechain.load.drivers;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.util.function.LongConsumer;

/** Posts to `/event` over an HTTP/1.1 connection of its own, which its first call makes. */
final class EventCaller extends Caller implements Link.Protocol {
  private static final byte[] LENGTH = Bytes.ascii("\r\nContent-Length: ");
  private static final byte[] BLANK_LINE = Bytes.ascii("\r\n\r\n");
  private static final byte[] REPLY_LENGTH = Bytes.ascii("content-length:");
  private static final int STATUS_AT = "HTTP/1.1 ".length();

  private final Link link;
  private final byte[] head;
  private final Connections.Request key;
  private final Connections.Event event;
  private final LongConsumer entered;
  private final Bytes body = new Bytes();
  private boolean calling;
  private long inflow;

  EventCaller(
      HostAndPort server, Connections.Request key, Connections.Event event, LongConsumer entered) {
    this.link = new Link(server, this);
    this.head =
        Bytes.ascii(
            "POST /event HTTP/1.1\r\nHost: "
                + server
                + "\r\nContent-Type: application/json\r\nIdempotency-Key: ");
    this.key = key;
    this.event = event;
    this.entered = entered;
  }

  @Override
  void call(EventLoop loop) {
    body.size = 0;
    inflow = event.write(body);
    Bytes out = link.out;
    out.put(head);
    key.write(out);
    out.put(LENGTH);
    out.decimal(body.size);
    out.put(BLANK_LINE);
    out.put(body.array, 0, body.size);
    calling = true;
    link.send(loop);
  }

  @Override
  public void received() throws IOException {
    Bytes in = link.in;
    int length = -1;
    int line = 0;
    for (int at = 0; at < in.size; at++) {
      if (in.array[at] != '\n') {
        continue;
      }
      if (at - line == 1) {
        if (length < 0 || !calling) {
          throw new IOException("a reply has no length, or no request");
        }
        if (in.size > at + length) {
          answered(Counts.ofHttpStatus(number(STATUS_AT, STATUS_AT + 3)));
        }
        return;
      }
      if (namesLength(line, at)) {
        length = number(line + REPLY_LENGTH.length, at);
      }
      line = at + 1;
    }
  }

  @Override
  public void lost() {
    if (calling) {
      answered(Counts.ERROR);
    }
  }

  void close() {
    link.close();
  }

  private void answered(Counts outcome) {
    link.in.size = 0;
    calling = false;
    if (inflow != 0 && outcome.successes() > 0) {
      entered.accept(inflow);
    }
    end(outcome);
  }

  private boolean namesLength(int line, int end) {
    for (int i = 0; i < REPLY_LENGTH.length; i++) {
      if (line + i == end || (link.in.array[line + i] | 0x20) != REPLY_LENGTH[i]) {
        return false;
      }
    }
    return true;
  }

  /** Reads the digits in a stretch of the reply. */
  private int number(int from, int to) {
    int number = 0;
    for (int at = from; at < to; at++) {
      int digit = link.in.array[at] - '0';
      number = digit >= 0 && digit <= 9 ? 10 * number + digit : number;
    }
    return number;
  }
}
