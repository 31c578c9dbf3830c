package io.financechain.server.cli.output;

import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file that a command writes, and that appears under its name only once it is whole. */
public final class OutputFile {
  private OutputFile() {}

  /** Writes a file's content, and returns what the caller wants to know of it. */
  public interface Content<T> {
    T writeTo(OutputStream out) throws IOException;
  }

  /** Writes a file that only its owner can read. A pipe or device is written as it is. */
  public static <T> T write(Path file, Content<T> content) {
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        try (OutputStream out = Files.newOutputStream(file)) {
          return content.writeTo(out);
        }
      }
      return replace(Files.exists(file) ? file.toRealPath() : file.toAbsolutePath(), content);
    } catch (IOException e) {
      throw new FileException("cannot write " + file, e);
    }
  }

  private static <T> T replace(Path file, Content<T> content) throws IOException {
    Path draft =
        Files.createTempFile(Disk.requireFolderOf(file), file.getFileName() + ".", ".part");
    draft.toFile().deleteOnExit();
    try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      T result = content.writeTo(Channels.newOutputStream(channel));
      channel.force(true);
      Disk.move(draft, file);
      return result;
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
