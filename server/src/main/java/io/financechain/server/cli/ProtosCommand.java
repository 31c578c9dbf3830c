package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FileDescriptor;
import io.financechain.server.files.FileException;
import io.financechain.v1.AdminServiceProto;
import io.financechain.v1.LedgerServiceProto;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain protos`. */
@Command(
    name = "protos",
    description =
        "Writes the API's .proto files with all that they import, to generate a client from.")
final class ProtosCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder, made if missing. Give it to protoc as -I.")
  Path out;

  @Override
  public void run() {
    Set<String> names = new TreeSet<>();
    collect(LedgerServiceProto.getDescriptor(), names);
    collect(AdminServiceProto.getDescriptor(), names);
    for (String name : names) {
      Path file = out.resolve(name);
      try (InputStream in =
          requireNonNull(ProtosCommand.class.getResourceAsStream("/" + name), name)) {
        Files.createDirectories(requireNonNull(file.getParent()));
        Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
      } catch (IOException e) {
        throw new FileException("cannot write " + file, e);
      }
    }
    spec.commandLine().getOut().println("Wrote " + names.size() + " files to " + out);
  }

  private static void collect(FileDescriptor file, Set<String> names) {
    if (names.add(file.getName())) {
      file.getDependencies().forEach(imported -> collect(imported, names));
    }
  }
}
