package io.financechain.server;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SERVER =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.financechain.server");

  /**
   * Each package, and then all that it may use, which must stand above it here. A package with no
   * row belongs to the nearest one around it. {@code store.v1} is generated from the stored
   * records.
   */
  private static final String ARROWS =
      """
      refusal
      files
      store.v1
      json refusal
      ledger refusal
      ledger.chain ledger refusal
      wire ledger.chain ledger refusal
      access ledger refusal
      shares access
      store.database files
      store.index store.database store.v1 wire ledger.chain ledger files refusal
      store store.index store.database store.v1 wire ledger.chain ledger files refusal
      store.folder store store.index store.database store.v1 ledger json files refusal
      query access store store.index store.database wire ledger.chain ledger refusal
      engine access shares store store.folder store.index store.database wire ledger.chain ledger files refusal
      seal query engine access shares store store.database ledger refusal
      audit query store store.folder store.index store.database store.v1 wire ledger.chain ledger json files refusal
      audit.backup audit query store store.folder store.database store.v1 wire ledger files refusal
      cluster.raft store store.database store.v1 ledger files refusal
      cluster.members cluster.raft engine store store.folder store.database store.v1 wire ledger files refusal
      cluster cluster.members cluster.raft engine store store.folder store.index store.database store.v1 ledger files refusal
      api.limits shares access refusal
      api.auth access shares store.v1 json files refusal
      api.metrics engine
      witness api.metrics query engine shares store json files refusal
      api.grpc seal witness api.auth api.limits api.metrics cluster cluster.raft audit.backup access shares engine query store wire ledger.chain ledger refusal
      api.http api.auth api.limits api.metrics access shares ledger json files refusal
      app seal witness query api.grpc api.http api.auth api.limits api.metrics cluster cluster.raft shares engine store store.folder store.index store.database ledger json files refusal
      webhook json files refusal
      cli.importer wire ledger json files refusal
      cli.output cli.importer audit query ledger json files refusal
      cli cli.output cli.importer webhook witness app api.auth audit.backup audit access engine store store.folder store.index store.database ledger json files refusal
      """;

  private static final List<String[]> ROWS =
      ARROWS.lines().map(line -> line.split(" ", -1)).toList();

  @Test
  void noArrowRunsInACircle() {
    List<String> above = new ArrayList<>();
    for (String[] row : ROWS) {
      assertThat(Arrays.asList(row).subList(1, row.length)).as(row[0]).isSubsetOf(above);
      above.add(row[0]);
    }
  }

  @Test
  void packagesUseOnlyThoseBelowThem() {
    LayeredArchitecture layers =
        layeredArchitecture()
            .consideringOnlyDependenciesInLayers()
            .ensureAllClassesAreContainedInArchitecture();
    for (String[] row : ROWS) {
      layers = layers.layer(row[0]).definedBy(classesOf(row[0]));
    }
    for (String[] row : ROWS) {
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
            "(io\\.grpc|io\\.vertx|org\\.rocksdb|org\\.apache\\.ratis|java\\.(net|nio\\.file|time))\\..*|java\\.lang\\.Thread|.*(Executor|Future|Random).*")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(SERVER);
  }

  @Test
  void theRulesUseNoProtobufMessage() {
    noClasses()
        .that()
        .resideInAPackage("..server.ledger..")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(com.google.protobuf.MessageOrBuilder.class)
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

  private static DescribedPredicate<JavaClass> classesOf(String layer) {
    DescribedPredicate<JavaClass> classes =
        resideInAPackage("io.financechain.server." + layer + "..");
    for (String[] row : ROWS) {
      if (row[0].startsWith(layer + ".")) {
        classes = classes.and(not(classesOf(row[0])));
      }
    }
    return classes;
  }
}
