package io.financechain.load.peers;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Processes;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Measures a minimal SQL ledger on a throwaway PostgreSQL cluster, with pgbench over loopback. */
public final class Postgres {
  private static final List<Integer> CLIENT_COUNTS = List.of(4, 8, 16, 32, 64);
  private static final int TRIAL_SECONDS = 2;
  private static final Duration LIMIT = Duration.ofHours(1);

  private final Path bin;
  private final Path folder;
  private final int port;

  private Postgres(Path bin, Path folder) throws IOException {
    this.bin = bin;
    this.folder = folder;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      this.port = free.getLocalPort();
    }
  }

  public static Result run(
      Shape shape, @Nullable Path bin, List<BigDecimal> percentiles, Path folder)
      throws IOException, InterruptedException {
    Postgres postgres = new Postgres(bin != null ? bin : debianBin(), folder);
    Process server = postgres.start();
    try {
      postgres.sql(
          "--set=accounts=" + shape.accounts(), "--file=" + postgres.resource("ledger.sql"));
      return postgres.measure(shape, percentiles);
    } finally {
      server.destroy();
      server.waitFor();
    }
  }

  private Process start() throws IOException, InterruptedException {
    Path data = Files.createDirectory(folder.resolve("cluster"));
    List<Object> user = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) {
      // PostgreSQL refuses to run as root. These are the run's, the scenario's and the command's.
      for (Path own : List.of(folder, folder.resolve(".."), folder.resolve("../.."))) {
        Files.setPosixFilePermissions(own, PosixFilePermissions.fromString("rwx--x--x"));
      }
      Processes.run(List.of("chown", "nobody", data), folder, LIMIT);
      user.addAll(List.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"));
    }
    Processes.run(
        join(user, bin.resolve("initdb"), "--auth=trust", "--username=ledger", "--no-sync", data),
        folder,
        LIMIT);
    Path log = folder.resolve("postgres.log");
    Process server =
        Processes.start(
            join(
                user,
                bin.resolve("postgres"),
                "-D",
                data,
                "-h",
                "127.0.0.1",
                "-p",
                port,
                "-k",
                "",
                "--shared_buffers=1GB",
                "--max_wal_size=4GB",
                "--lc_messages=C"),
            log);
    Processes.await(server, log, Pattern.compile("ready to accept connections"));
    return server;
  }

  private Result measure(Shape shape, List<BigDecimal> percentiles)
      throws IOException, InterruptedException {
    String before = sql("--command=SELECT sum(balance) FROM accounts");
    int best = 0;
    long most = 0;
    // The trials are also the warm-up.
    for (int clients : CLIENT_COUNTS) {
      long done = pgbench(shape, clients, TRIAL_SECONDS);
      if (done > most) {
        most = done;
        best = clients;
      }
    }
    int seconds = (int) Math.ceil(shape.length().seconds());
    long done = pgbench(shape, best, seconds, "--log", "--log-prefix=latency");
    checkState(
        sql("--command=SELECT sum(balance) FROM accounts").equals(before),
        "the SQL ledger lost money");
    return Result.of(new Driver.Phase(new Counts(done, 0, 0, 0), seconds, latencies()), percentiles)
        .withNote(
            "PostgreSQL "
                + sql("--command=SHOW server_version").strip()
                + ", "
                + best
                + " clients");
  }

  private long pgbench(Shape shape, int clients, int seconds, Object... more)
      throws IOException, InterruptedException {
    List<Object> command =
        join(
            client("pgbench"),
            "--no-vacuum",
            "--protocol=prepared",
            "--client=" + clients,
            "--time=" + seconds,
            "--define=accounts=" + shape.accounts(),
            "--file=" + resource("transfer.sql"));
    return Long.parseLong(
        Processes.find(
            Processes.run(join(join(command, more), "postgres"), folder, LIMIT),
            "actually processed: (\\d+)"));
  }

  /** The third field of each line of pgbench's log is a latency in microseconds. */
  private Histogram latencies() throws IOException {
    Histogram nanos = new Histogram(3);
    try (DirectoryStream<Path> logs = Files.newDirectoryStream(folder, "latency.*")) {
      for (Path log : logs) {
        Files.readAllLines(log)
            .forEach(
                line ->
                    nanos.recordValue(
                        1000 * Long.parseLong(Splitter.on(' ').splitToList(line).get(2))));
      }
    }
    return nanos;
  }

  @CanIgnoreReturnValue
  private String sql(Object... arguments) throws IOException, InterruptedException {
    return Processes.run(
        join(
            join(
                client("psql"),
                "--dbname=postgres",
                "--no-psqlrc",
                "--tuples-only",
                "--set=ON_ERROR_STOP=1"),
            arguments),
        folder,
        LIMIT);
  }

  private List<Object> client(String program) {
    return List.of(bin.resolve(program), "--host=127.0.0.1", "--port=" + port, "--username=ledger");
  }

  private Path resource(String name) throws IOException {
    return Files.write(
        folder.resolve(name), Resources.toByteArray(Resources.getResource("postgres/" + name)));
  }

  private static List<Object> join(List<Object> start, Object... rest) {
    return Stream.concat(start.stream(), Stream.of(rest)).toList();
  }

  private static Path debianBin() throws IOException {
    Path versions = Path.of("/usr/lib/postgresql");
    checkState(
        Files.isDirectory(versions),
        "this scenario needs Debian's postgresql package, or --postgres-bin");
    try (Stream<Path> installed = Files.list(versions)) {
      return installed.max(Comparator.naturalOrder()).orElseThrow().resolve("bin");
    }
  }
}
