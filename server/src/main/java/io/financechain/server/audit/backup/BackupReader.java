package io.financechain.server.audit.backup;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.format.VerificationException;
import io.financechain.server.store.v1.BackupRecord;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads the records of a backup, and checks that the file is whole. */
final class BackupReader {
  private static final int MAX_RECORD_BYTES = 4 << 20;

  private final InputStream in;
  private final Hasher checksum = Hashing.sha256().newHasher();
  private long position;

  BackupReader(InputStream in) throws IOException, VerificationException {
    this.in = in;
    byte[] magic = in.readNBytes(BackupWriter.MAGIC.size());
    if (!BackupWriter.MAGIC.equals(ByteString.copyFrom(magic))) {
      throw new VerificationException(
          ByteString.copyFrom(magic).toStringUtf8().matches("FinanceChain backup [2-9].*\\s*")
              ? "the backup is of a newer FinanceChain; restore it with that version"
              : "the file is not a FinanceChain backup, or was saved as text, as by PowerShell's >");
    }
    checksum.putBytes(magic);
    position = magic.length;
  }

  /** Returns the next record, or null once the checksum at the end has matched. */
  @Nullable BackupRecord next() throws IOException, VerificationException {
    long start = position;
    byte[] head = read(Integer.BYTES);
    int length = Ints.fromByteArray(head);
    if (length < 0 || length > MAX_RECORD_BYTES) {
      throw damaged(start);
    }
    byte[] body = read(length);
    BackupRecord record;
    try {
      CodedInputStream shared = UnsafeByteOperations.unsafeWrap(body).newCodedInput();
      shared.enableAliasing(true);
      record = BackupRecord.parseFrom(shared);
    } catch (InvalidProtocolBufferException e) {
      throw damaged(start);
    }
    if (record.getSha256().isEmpty()) {
      checksum.putBytes(head).putBytes(body);
      return record;
    }
    if (!record.equals(
            BackupRecord.newBuilder()
                .setSha256(ByteString.copyFrom(checksum.hash().asBytes()))
                .build())
        || in.read() >= 0) {
      throw new VerificationException("the backup is damaged: it does not match its checksum");
    }
    return null;
  }

  private byte[] read(int length) throws IOException, VerificationException {
    byte[] bytes = new byte[length];
    int count = in.readNBytes(bytes, 0, length);
    position += count;
    if (count < length) {
      throw new VerificationException("the backup is cut off after " + position + " bytes");
    }
    return bytes;
  }

  private static VerificationException damaged(long place) {
    return new VerificationException("the backup is damaged in the record at byte " + place);
  }
}
