package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Target;
import io.financechain.server.json.Messages;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;

/** A line that is read the quick way is what the strict parser makes of it. */
public final class ExportLineTarget implements Target {
  private final ExportedTransactions quick = new ExportedTransactions();

  @Override
  public List<byte[]> seeds() {
    try (Stream<String> lines = Files.lines(Fixtures.FORMAT_1.resolve("export.jsonl"))) {
      return Target.texts(lines.skip(1).limit(15).toArray(String[]::new));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean takes(byte[] input) {
    String line = new String(input, UTF_8);
    ByteString record = quick.record(line);
    if (record == null) {
      return false;
    }
    assertThat(Recorded.parse(record).message())
        .isEqualTo(Messages.parse(line, Transaction.newBuilder()).build());
    return true;
  }
}
