package io.financechain.server.cli;

import com.google.common.collect.Lists;
import io.financechain.client.Condition;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.server.app.KeyFiles;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The flags of every command that makes one transaction. */
final class WriteOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = "--idempotency-key",
      paramLabel = "KEY",
      description = "Under one key it is applied once, however often it is run. Default: a new one")
  @Nullable String key;

  @Option(
      names = "--metadata",
      paramLabel = "KEY=VALUE",
      description = "Kept with the transaction, not with an account. Repeat the flag for more.")
  Map<String, String> metadata = new HashMap<>();

  @Option(names = "--preview", description = "Show what it would do, and write nothing.")
  boolean preview;

  @Option(
      names = "--if-height",
      paramLabel = "ACCOUNT HEIGHT",
      arity = "2",
      hideParamSyntax = true,
      description = "Only if nothing has touched an account since it had this height.")
  List<String> heights = new ArrayList<>();

  @Option(
      names = "--if-min-available",
      paramLabel = "ACCOUNT AMOUNT",
      arity = "2",
      hideParamSyntax = true,
      description = "Only if an account has so much available afterwards.")
  List<String> floors = new ArrayList<>();

  @Option(
      names = "--if-max-balance",
      paramLabel = "ACCOUNT AMOUNT",
      arity = "2",
      hideParamSyntax = true,
      description = "Only if an account has no more than this afterwards.")
  List<String> ceilings = new ArrayList<>();

  @Option(
      names = "--signed-by",
      paramLabel = "ACCOUNT FILE",
      arity = "2",
      hideParamSyntax = true,
      description = "Sign with an account's owner key, as 'keygen' writes it.")
  List<String> signers = new ArrayList<>();

  @Mixin ClientOptions client;

  /** Sends a write as the flags say, and prints its receipt. */
  void submit(Write write) {
    client.print(send(write));
  }

  /** Also says what a write did, where the balances do not show that. */
  void submit(Write write, Function<Receipt, String> effect) {
    Receipt receipt = send(write);
    client.print(receipt);
    if (!client.json && !preview) {
      client.out().println(effect.apply(receipt));
    }
  }

  private Receipt send(Write plain) {
    Write write = withFlags(plain);
    return client.call(
        ledger -> preview ? ledger.preview(List.of(write)).get(0) : ledger.submit(write));
  }

  /** Reads an amount that is one of a flag's several words. */
  BigDecimal amount(String text) {
    try {
      return new Converters.Amount().convert(text);
    } catch (TypeConversionException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
  }

  private Write withFlags(Write plain) {
    Write write = (key == null ? plain : plain.key(key)).metadata(metadata);
    for (List<String> pair : pairs(heights)) {
      if (!pair.get(1).matches("[0-9]{1,18}")) {
        throw new ParameterException(
            spec.commandLine(), "'" + pair.get(1) + "' is not a height such as 12");
      }
      write = write.onlyIf(Condition.height(pair.get(0), Long.parseLong(pair.get(1))));
    }
    for (List<String> pair : pairs(floors)) {
      write = write.onlyIf(Condition.minAvailable(pair.get(0), amount(pair.get(1))));
    }
    for (List<String> pair : pairs(ceilings)) {
      write = write.onlyIf(Condition.maxBalance(pair.get(0), amount(pair.get(1))));
    }
    for (List<String> pair : pairs(signers)) {
      write = write.signedBy(pair.get(0), KeyFiles.read(Path.of(pair.get(1))));
    }
    return write;
  }

  private List<List<String>> pairs(List<String> words) {
    if (words.size() % 2 != 0) {
      throw new ParameterException(
          spec.commandLine(), "a flag that takes two words cannot be given as a variable");
    }
    return Lists.partition(words, 2);
  }
}
