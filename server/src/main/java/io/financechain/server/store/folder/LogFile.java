package io.financechain.server.store.folder;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/**
 * The format of RocksDB's write-ahead logs and manifests: blocks of 32 KiB, and records cut into
 * fragments that each lie within a block. A fragment is a masked CRC-32C, a length, a type and then
 * its bytes.
 *
 * <p>RocksDB's own reader cannot be trusted with damage, in any recovery mode. It passes over the
 * rest of a block after a header of zeros, takes a wrong length in the last block for the end,
 * never says whether whole records follow a bad one, and spins for ever on some types.
 */
final class LogFile {
  private static final int BLOCK_BYTES = 32 * 1024;
  private static final int HEADER_BYTES = 7;
  private static final int LENGTH_PLACE = 4;
  private static final int TYPE_PLACE = 6;
  private static final int CRC_MASK = 0xa282ead8;

  private static final byte FULL = 1;
  private static final byte FIRST = 2;
  private static final byte MIDDLE = 3;
  private static final byte LAST = 4;

  /**
   * A record whose first fragment matches its checksum.
   *
   * @param bytes all of it if it is whole, and otherwise what there is of its start
   * @param end its place's end in the file, if it is whole
   * @param adjacent whether it begins where the last whole one ended, or where the file begins
   */
  record Found(ByteBuffer bytes, boolean whole, long end, boolean adjacent) {}

  /** Is shown the records of a file in order. */
  interface Visitor {
    void visit(Found record) throws IOException;
  }

  private final Visitor visitor;
  private final ByteArrayOutputStream record = new ByteArrayOutputStream();
  private boolean inRecord;
  private boolean adjacent = true;

  private LogFile(Visitor visitor) {
    this.visitor = visitor;
  }

  /** Finds every record of a file, also those behind damage. */
  static void read(Path file, Visitor visitor) throws IOException {
    LogFile reader = new LogFile(visitor);
    byte[] block = new byte[BLOCK_BYTES];
    try (InputStream in = Files.newInputStream(file)) {
      long start = 0;
      for (int size; (size = in.readNBytes(block, 0, BLOCK_BYTES)) > 0; start += size) {
        reader.readBlock(ByteBuffer.wrap(block, 0, size).order(ByteOrder.LITTLE_ENDIAN), start);
      }
    }
    reader.breakOff();
  }

  private void readBlock(ByteBuffer block, long start) throws IOException {
    for (int place = 0; place + HEADER_BYTES <= block.limit(); ) {
      byte type = block.get(place + TYPE_PLACE);
      int length = Short.toUnsignedInt(block.getShort(place + LENGTH_PLACE));
      int from = place + HEADER_BYTES;
      if (type < FULL
          || type > LAST
          || from + length > block.limit()
          || block.getInt(place) != checksum(type, block.slice(from, length))) {
        breakOff();
        place++;
        continue;
      }
      boolean begins = type == FULL || type == FIRST;
      if (begins == inRecord) {
        breakOff();
      }
      place = from + length;
      if (begins || inRecord) {
        record.write(block.array(), block.arrayOffset() + from, length);
        inRecord = true;
        if (type == FULL || type == LAST) {
          report(true, start + place);
        }
      }
    }
  }

  private void breakOff() throws IOException {
    if (inRecord) {
      report(false, 0);
    }
    adjacent = false;
  }

  private void report(boolean whole, long end) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(record.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
    visitor.visit(new Found(bytes, whole, end, adjacent));
    record.reset();
    inRecord = false;
    adjacent = whole;
  }

  private static int checksum(byte type, ByteBuffer fragment) {
    CRC32C crc = new CRC32C();
    crc.update(type);
    crc.update(fragment.duplicate());
    return Integer.rotateRight((int) crc.getValue(), 15) + CRC_MASK;
  }

  /** Writes records to a new file, which is not synced. */
  static final class Writer implements AutoCloseable {
    private final OutputStream out;
    private int room = BLOCK_BYTES;

    Writer(Path file) throws IOException {
      out = new BufferedOutputStream(Files.newOutputStream(file));
    }

    void add(ByteBuffer record) throws IOException {
      int from = 0;
      for (boolean begins = true; begins || from < record.limit(); begins = false) {
        if (room < HEADER_BYTES) {
          out.write(new byte[room]);
          room = BLOCK_BYTES;
        }
        int length = Math.min(record.limit() - from, room - HEADER_BYTES);
        ByteBuffer fragment = record.slice(from, length);
        from += length;
        boolean ends = from == record.limit();
        byte type = begins ? (ends ? FULL : FIRST) : (ends ? LAST : MIDDLE);
        out.write(
            ByteBuffer.allocate(HEADER_BYTES + length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(checksum(type, fragment))
                .putShort((short) length)
                .put(type)
                .put(fragment)
                .array());
        room -= HEADER_BYTES + length;
      }
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }
}
