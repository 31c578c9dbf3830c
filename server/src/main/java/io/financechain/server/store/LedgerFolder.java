package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.util.JsonFormat;
import io.financechain.format.Canonical;
import io.financechain.server.files.Disk;
import io.financechain.server.files.TextFiles;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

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
    } catch (IOException | StorageException e) {
      throw StorageException.toMend("cannot make a ledger in " + path, e);
    }
  }

  public boolean exists() {
    return Files.exists(path);
  }

  /** Reads the header, and refuses a format that this version does not know. */
  Header header() {
    Header.Builder header = Header.newBuilder();
    try {
      JsonFormat.parser().ignoringUnknownFields().merge(TextFiles.read(headerFile()), header);
    } catch (IOException e) {
      throw new StorageException("cannot read " + headerFile(), e, Remedy.RESTORE);
    }
    if (header.getFormat() > Canonical.FORMAT) {
      throw new StorageException(
          "%s has format %s, which a newer FinanceChain wrote; this one reads up to format %s. Run the newer one"
              .formatted(path, header.getFormat(), Canonical.FORMAT),
          Remedy.STATED);
    }
    return header.build();
  }

  /** Refuses a database that has the hash of another header. */
  void requireMadeWith(Header header, byte @Nullable [] storedHash) {
    if (!Arrays.equals(storedHash, Canonical.headerHash(header).toByteArray())) {
      throw new StorageException(
          headerFile() + " is not the header that the database was made with", Remedy.RESTORE);
    }
  }

  /** Adds what to do about a failure of these files, which depends on whose they are. */
  public StorageException advise(StorageException failure) {
    if (failure.remedy == Remedy.STATED) {
      return failure;
    }
    return new StorageException(
        Remedy.STATED,
        failure.getMessage() + ". " + failure.remedy.advice(path),
        failure.getCause());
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
