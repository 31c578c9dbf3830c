package io.financechain.server.store.index;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.v1.MarkRecord;
import org.bouncycastle.crypto.macs.SipHash;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * Gives each idempotency key, and each term of a search, eight bytes that stand for it in the
 * index. They are its SipHash under a secret of the ledger, so callers cannot make keys collide. It
 * is for one thread.
 */
public final class Fingerprints {
  private final SipHash hash = new SipHash();
  private final Buffer bytes = new Buffer(64);
  private final long mask;

  public Fingerprints(MarkRecord mark) {
    hash.init(new KeyParameter(mark.getSecret().toByteArray()));
    mask = -1L << (Long.SIZE - mark.getFingerprintBits());
  }

  public long of(Key key) {
    return of(key.namespace(), key.text());
  }

  /** Returns that of a write's key, or 0 if it has none. */
  public long of(Write write) {
    return write.hasKey() ? of(write.keyNamespace(), write.idempotencyKey()) : 0;
  }

  private long of(String namespace, String text) {
    bytes.clear();
    bytes.putText(namespace);
    // No text has this byte, so no two keys give the same bytes.
    bytes.putByte(0xff);
    bytes.putText(text);
    return of(bytes.array(), 0, bytes.size());
  }

  long of(byte[] text, int from, int length) {
    hash.update(text, from, length);
    return hash.doFinal() & mask;
  }
}
