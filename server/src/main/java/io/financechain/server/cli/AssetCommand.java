package io.financechain.server.cli;

import io.financechain.client.ProtoValue;
import io.financechain.client.Write;
import io.financechain.server.cli.output.Table;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** `financechain asset`. */
@Command(name = "asset", description = "Defines assets, and lists their totals.")
final class AssetCommand {
  @Command(description = "Adds an asset that is no ISO 4217 currency.")
  void define(
      @Parameters(paramLabel = "CODE", description = "Such as POINTS.") String code,
      @Parameters(paramLabel = "SCALE", description = "Its digits after the point, from 0 to 18.")
          int scale,
      @Mixin WriteOptions write) {
    write.submit(Write.defineAsset(code, scale));
  }

  @Command(description = "Lists what has come in and gone out of each asset.")
  void list(@Mixin ClientOptions client) {
    client.list(
        ledger -> ledger.totals().map(ProtoValue::proto),
        new Table("ASSET", " SCALE", " IN", " OUT", " SUM OF BALANCES"),
        row ->
            List.of(
                row.getAsset(), row.getScale(), row.getIn(), row.getOut(), row.getSumOfBalances()));
  }
}
