package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.util.JsonFormat;
import io.financechain.format.Canonical;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The files of one ledger. */
public record LedgerFolder(Path path) {
  /** Makes an empty ledger. */
  void create(Header header) {
    try {
      Disk.createFolders(path);
      Disk.create(
          headerFile(),
          (JsonFormat.printer().preservingProtoFieldNames().print(header) + "\n").getBytes(UTF_8));
      HighWaterMark.create(markFile());
      try (Database database = new Database(databaseFolder(), Database.Mode.CREATE);
          Batch batch = new Batch(database)) {
        batch.put(Family.INDEXES, Index.HEADER.key(), Canonical.headerHash(header).toByteArray());
        batch.write();
      }
    } catch (IOException e) {
      throw new StorageException("cannot make a ledger in " + path, e);
    }
  }

  public boolean exists() {
    return Files.exists(path);
  }

  /** Reads the header, and refuses a format that this version does not know. */
  Header header() {
    Header.Builder header = Header.newBuilder();
    try {
      JsonFormat.parser().ignoringUnknownFields().merge(Files.readString(headerFile()), header);
    } catch (IOException e) {
      throw new StorageException("cannot read " + headerFile(), e);
    }
    if (header.getFormat() > Canonical.FORMAT) {
      throw new StorageException(
          "%s has format %d, which a newer FinanceChain wrote; this one reads up to format %d"
              .formatted(path, header.getFormat(), Canonical.FORMAT));
    }
    return header.build();
  }

  /** Refuses a database that is not this header's, or that lacks acknowledged writes. */
  void check(Header header, Rows rows) {
    HighWaterMark.check(markFile(), Recovery.tip(rows));
    if (!Arrays.equals(
        rows.get(Family.INDEXES, Index.HEADER.key()), Canonical.headerHash(header).toByteArray())) {
      throw new StorageException(
          headerFile() + " is not the header that the database was made with");
    }
  }

  Path databaseFolder() {
    return path.resolve("db");
  }

  Path markFile() {
    return path.resolve("acknowledged");
  }

  private Path headerFile() {
    return path.resolve("header.json");
  }
}
