package io.financechain.server.store.database;

import io.financechain.server.files.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/**
 * Loads RocksDB's native code. Left to itself, RocksDB unpacks a copy that only a clean exit
 * removes. A loaded library needs no file on Linux or macOS, so this removes it at once.
 */
public final class NativeLibrary {
  private static boolean loaded;

  private NativeLibrary() {}

  public static synchronized void load() {
    if (loaded) {
      return;
    }
    try {
      Path folder = Files.createTempDirectory("financechain-native");
      try {
        NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
        RocksDB.loadLibrary();
      } finally {
        Disk.deleteTree(folder);
      }
    } catch (IOException | UnsatisfiedLinkError e) {
      throw new StorageException(
          "cannot load RocksDB from the temporary folder (-Djava.io.tmpdir names another): "
              + e.getMessage(),
          Remedy.STATED);
    }
    loaded = true;
  }
}
