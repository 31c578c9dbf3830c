package io.financechain.server.files;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.UUID;

/** File operations that survive a power cut once they return. */
public final class Disk {
  private Disk() {}

  /** Writes a file that must not exist yet and that only its owner can read. */
  public static void create(Path file, byte[] content) throws IOException {
    try (FileChannel channel =
        FileChannel.open(
            file,
            Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))) {
      ByteBuffer buffer = ByteBuffer.wrap(content);
      while (buffer.hasRemaining()) {
        channel.write(buffer);
      }
      channel.force(true);
    }
    syncParent(file);
  }

  /**
   * Gives a file new content in one step. It keeps its owner and permissions; a new one is private.
   */
  public static void replace(Path file, byte[] content) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID());
    try {
      create(draft, content);
      if (Files.exists(file)) {
        PosixFileAttributes old = Files.readAttributes(file, PosixFileAttributes.class);
        PosixFileAttributeView view =
            Files.getFileAttributeView(draft, PosixFileAttributeView.class);
        view.setOwner(old.owner());
        view.setGroup(old.group());
        view.setPermissions(old.permissions());
      }
      move(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Returns the folder in which a file is to be made, or throws if there is none. */
  @CanIgnoreReturnValue
  public static Path requireFolderOf(Path file) throws NoSuchFileException {
    if (!Files.isDirectory(parent(file))) {
      throw new NoSuchFileException(parent(file).toString());
    }
    return parent(file);
  }

  /** Renames a file or folder in one step. */
  public static void move(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    syncParent(to);
    syncParent(from);
  }

  /** Removes a file or a folder with all in it, if it exists. This one is not synced. */
  public static void deleteTree(Path path) throws IOException {
    if (Files.exists(path)) {
      MoreFiles.deleteRecursively(path, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  /** Makes a folder, and those above it, that only their owner can enter. */
  public static void createFolders(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return;
    }
    if (Files.exists(folder)) {
      throw new IOException(folder + " is not a folder");
    }
    createFolders(parent(folder));
    Files.createDirectories(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    syncParent(folder);
  }

  /** Makes the names in a file's folder durable. */
  public static void syncParent(Path path) throws IOException {
    try (FileChannel folder = FileChannel.open(parent(path), StandardOpenOption.READ)) {
      folder.force(true);
    }
  }

  private static Path parent(Path path) {
    return requireNonNull(path.toAbsolutePath().getParent());
  }
}
