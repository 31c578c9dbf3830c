package io.financechain.server.cluster.members;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A small message as a file of JSON, which is replaced in one step. */
record RecordFile(Path path) {
  /** Returns the builder with what the file holds, if it exists. */
  <B extends Message.Builder> B read(B builder) {
    try {
      if (Files.exists(path)) {
        JsonFormat.parser().merge(Files.readString(path), builder);
      }
      return builder;
    } catch (IOException e) {
      throw new StorageException(
          path
              + " is damaged, or of a newer FinanceChain (run that one, or else "
              + Wording.REMEDY
              + ")",
          e);
    }
  }

  void write(Message message) {
    try {
      Disk.createFolders(requireNonNull(path.getParent()));
      Disk.replace(
          path,
          (JsonFormat.printer().preservingProtoFieldNames().print(message) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw new StorageException("cannot write " + path, e);
    }
  }
}
