package io.financechain.load.drivers;

import java.util.SplittableRandom;

/** Writes idempotency keys that differ from each other. It is for one thread. */
public final class KeyWriter {
  private static final byte[] ORDER = Bytes.ascii("order-");
  private static final long NUMBERS = (1L << 40) - 1;
  private static final long ODD = 0x9e3779b97f4a7c15L;

  private final SplittableRandom random = new SplittableRandom();
  private long orders = random.nextLong();
  private long millis;
  private long high;
  private long low;

  KeyWriter() {}

  public void write(Shape.Keys kind, Bytes out) {
    switch (kind) {
      case ORDERED -> ordered(out);
      case RANDOM -> uuid(random.nextLong(), random.nextLong(), out);
      case NAMED -> named(out);
    }
  }

  /** As the SDK's: each millisecond draws random bits, and its keys count up from them. */
  private void ordered(Bytes out) {
    long now = System.currentTimeMillis();
    if (now > millis) {
      millis = now;
      high = now << 16 | 0x7000 | random.nextInt(0x1000);
      low = Long.MIN_VALUE | random.nextLong(1L << 61);
    }
    uuid(high, low++, out);
  }

  /** Each step maps the 40-bit numbers onto themselves, so none comes twice. */
  private void named(Bytes out) {
    long number = (orders++ * ODD) & NUMBERS;
    out.put(ORDER);
    out.decimal(((number ^ (number >>> 20)) * ODD) & NUMBERS);
  }

  private static void uuid(long high, long low, Bytes out) {
    out.hex(high >>> 32, 8);
    out.put('-');
    out.hex(high >>> 16, 4);
    out.put('-');
    out.hex(high, 4);
    out.put('-');
    out.hex(low >>> 48, 4);
    out.put('-');
    out.hex(low, 12);
  }
}
