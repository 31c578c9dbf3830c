package io.financechain.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SERVER =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.financechain.server");

  /** Each package, and then all that it may use. */
  private static final String ARROWS =
      """
      refusal
      json refusal
      ledger refusal
      wire
      text
      capacity access refusal
      access ledger refusal
      store ledger wire text refusal
      auth access capacity store json text refusal
      query access store ledger refusal
      engine access capacity store ledger wire refusal
      cluster engine capacity store ledger text refusal
      observe engine
      audit query store ledger json text refusal
      backup audit query store ledger text refusal
      rpc cluster backup observe auth access capacity engine query store ledger wire refusal
      gateway observe auth access capacity ledger json text refusal
      importer store ledger json text refusal
      cli cluster importer backup audit gateway rpc observe auth access capacity engine query store ledger json text refusal
      """;

  @Test
  void packagesUseOnlyThoseBelowThem() {
    LayeredArchitecture layers =
        layeredArchitecture()
            .consideringOnlyDependenciesInLayers()
            .ensureAllClassesAreContainedInArchitecture();
    List<String[]> rows = ARROWS.lines().map(line -> line.split(" ", -1)).toList();
    for (String[] row : rows) {
      layers = layers.layer(row[0]).definedBy("io.financechain.server." + row[0] + "..");
    }
    for (String[] row : rows) {
      layers =
          row.length == 1
              ? layers.whereLayer(row[0]).mayNotAccessAnyLayer()
              : layers
                  .whereLayer(row[0])
                  .mayOnlyAccessLayers(Arrays.copyOfRange(row, 1, row.length));
    }
    layers.check(SERVER);
  }

  @Test
  void theRulesHaveNoNetworkDiskThreadOrClock() {
    noClasses()
        .that()
        .resideInAPackage("..server.ledger..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "(io\\.grpc|io\\.vertx|org\\.rocksdb|org\\.apache\\.ratis|java\\.(net|nio\\.file|time))\\..*|java\\.lang\\.(Thread|System)|.*(Executor|Future|Random).*")
        .check(SERVER);
  }

  @Test
  void onlyTheStoreKnowsRocksDb() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..server.store..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.rocksdb..")
        .check(SERVER);
  }

  @Test
  void onlyTheClusterKnowsRatis() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..server.cluster..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.ratis..")
        .check(SERVER);
  }
}
