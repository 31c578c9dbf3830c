package io.financechain.load.drivers;

import io.grpc.netty.shaded.io.netty.buffer.Unpooled;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Exception;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2HeadersDecoder;
import io.grpc.netty.shaded.io.netty.util.AsciiString;
import java.io.IOException;

/**
 * Reads `grpc-status` from the header blocks of one connection.
 *
 * <p>Netty decodes them. But a block that only names rows of HPACK's table leaves that table as it
 * is, so until another kind of block comes, the same bytes mean the same and need no decoding.
 */
final class StatusReader {
  static final int ABSENT = -1;

  private static final int MAX_HEADER_BYTES = 1 << 20;
  private static final AsciiString STATUS = AsciiString.of("grpc-status");

  private final Http2HeadersDecoder decoder =
      new DefaultHttp2HeadersDecoder(false, MAX_HEADER_BYTES);
  private final long[] knownBlocks = new long[8];
  private final int[] knownStatuses = new int[knownBlocks.length];
  private int known;

  int read(Bytes block) throws IOException {
    long rows = rows(block);
    for (int i = 0; i < known; i++) {
      if (knownBlocks[i] == rows) {
        return knownStatuses[i];
      }
    }
    int status = decode(block);
    if (rows == 0) {
      known = 0;
    } else if (known < knownBlocks.length) {
      knownBlocks[known] = rows;
      knownStatuses[known++] = status;
    }
    return status;
  }

  /** Returns the block as a number if it is up to eight rows of a byte each, or else 0. */
  private static long rows(Bytes block) {
    long rows = 0;
    for (int i = 0; i < block.size; i++) {
      int row = block.array[i] & 0xff;
      if (i == Long.BYTES || row < 0x80 || row == 0xff) {
        return 0;
      }
      rows = rows << 8 | row;
    }
    return rows;
  }

  private int decode(Bytes block) throws IOException {
    try {
      return decoder
          .decodeHeaders(1, Unpooled.wrappedBuffer(block.array, 0, block.size))
          .getInt(STATUS, ABSENT);
    } catch (Http2Exception e) {
      throw new IOException(e);
    }
  }
}
