package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.client.Write;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Scratch;
import io.financechain.server.fuzz.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A file is refused with its cause, or each of its rows can be posted. */
public final class ImportTarget implements Target {
  private final Path scratch = Scratch.folder();

  @Override
  public List<byte[]> seeds() {
    return List.of(
        Fixtures.bytes("import.csv"),
        "type,to,amount,Booked\ndeposit,a,1,\"Fri, 14 Mar 2025 2:30:00.5 PM +01:00\"\ndeposit,a,1,13/1/2025\ndeposit,a,1,45730.5\n"
            .getBytes(UTF_8),
        "Payroll\r\n\r\nAmount;Type;To\r\n\"1.234,50\";Deposit;zoë\r\n".getBytes(UTF_16),
        "Kind,Payee,Amount (EUR),Status,Date\ndeposit,=1+1,\"€1,200.50\",ok,1/2/2030\n"
            .getBytes(UTF_8),
        "{\"type\":\"deposit\",\"destination\":7,\"amount\":1e2,\"metadata\":{\"k\":\"v\"},\"x\":[1]}\n"
            .getBytes(UTF_8));
  }

  private static Choices.Dating dating(byte[] input) {
    return new String(input, UTF_8).contains("Booked")
        ? new Choices.Dating("Booked", null, ZoneId.of("Europe/Paris"))
        : null;
  }

  @Override
  public boolean takes(byte[] input) throws IOException {
    Path file = Files.write(scratch.resolve("file"), input);
    Files.deleteIfExists(scratch.resolve("bytes"));
    CheckedFile checked;
    try {
      checked =
          CheckedFile.of(
              TextCopy.of(file, null, scratch),
              new Choices(null, "", List.of(), Set.of(), dating(input)),
              rows -> {});
    } catch (BadFileException e) {
      return false;
    }
    List<Write> writes = new ArrayList<>();
    checked.read(FileKeys.START, rows -> rows.forEach(row -> writes.add(row.payment().write())));
    assertThat(writes).hasSize((int) checked.rows());
    String text = new String(input, UTF_8);
    assertThat(CellGuard.unguard(CellGuard.guard(text))).isEqualTo(text);
    Lookups none = Lookups.withoutAServer();
    assertThat(new Forecast(checked, none, new Preflight(checked, none)).run().done())
        .isEqualTo(checked.rows());
    return true;
  }
}
