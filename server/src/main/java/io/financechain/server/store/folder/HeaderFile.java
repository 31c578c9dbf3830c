package io.financechain.server.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.util.JsonFormat;
import io.financechain.format.Canonical;
import io.financechain.server.files.Disk;
import io.financechain.server.files.TextFiles;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.FolderRecord;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A ledger's header.json. It says which ledger a folder holds, and in which format. That is the
 * folder's own version: the header's is hashed into every chain, and so never changes.
 */
record HeaderFile(Path file, int format, Header header) {
  private static final int FORMAT = 2;

  static void create(Path file, Header header) throws IOException {
    FolderRecord.Builder record =
        FolderRecord.newBuilder()
            .setFormat(FORMAT)
            .setLedgerId(header.getLedgerId())
            .setHeaderFormat(header.getFormat());
    record
        .getDefaultAssetBuilder()
        .setCode(header.getDefaultAsset().getCode())
        .setScale(header.getDefaultAsset().getScale());
    String json = JsonFormat.printer().preservingProtoFieldNames().print(record);
    Disk.create(file, (json + "\n").getBytes(UTF_8));
  }

  /** Reads one, and refuses a format that this version does not know. */
  static HeaderFile read(Path file) {
    FolderRecord.Builder record = FolderRecord.newBuilder();
    try {
      JsonFormat.parser().ignoringUnknownFields().merge(TextFiles.read(file), record);
    } catch (IOException e) {
      throw new StorageException("cannot read " + file, e, Remedy.RESTORE);
    }
    if (record.getFormat() > FORMAT) {
      throw new StorageException(
          "%s has format %s, which a newer FinanceChain wrote; this one reads up to format %s. Run the newer one"
              .formatted(file.getParent(), record.getFormat(), FORMAT),
          Remedy.STATED);
    }
    Header.Builder header =
        Header.newBuilder()
            .setFormat(record.getFormat() < FORMAT ? record.getFormat() : record.getHeaderFormat())
            .setLedgerId(record.getLedgerId());
    header
        .getDefaultAssetBuilder()
        .setCode(record.getDefaultAsset().getCode())
        .setScale(record.getDefaultAsset().getScale());
    return new HeaderFile(file, record.getFormat(), header.build());
  }

  boolean isOfFormatOne() {
    return format == 1;
  }

  Schema schema() {
    return isOfFormatOne() ? Schema.FORMAT_ONE : Schema.JOURNAL;
  }

  /** Refuses a database that has the hash of another header. */
  void requireMadeWith(byte @Nullable [] storedHash) {
    if (!Arrays.equals(storedHash, Canonical.headerHash(header).toByteArray())) {
      throw new StorageException(
          file + " is not the header that the database was made with", Remedy.RESTORE);
    }
  }
}
