package io.financechain.compat;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiConstructor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** japicmp finds no binary or source break in the public classes of `proto` and `client-sdk`. */
class PublicClassesTest {
  /** Only generated classes implement the first kind, and each method of the second has a body. */
  private static final Pattern GENERATED_INTERFACE =
      Pattern.compile("io\\.financechain\\.v1\\.(.+OrBuilder|\\w+Grpc\\$AsyncService)");

  /** What a new field or call does to such an interface. */
  private static final Set<JApiCompatibilityChangeType> ADDITIONS =
      Set.of(
          JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE,
          JApiCompatibilityChangeType.METHOD_NEW_DEFAULT);

  @Test
  void nothingIsRemovedOrChanged() throws IOException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(List.of(Build.RELEASED.serverJar().toString()));
    options.setNewClassPath(List.of(Build.CURRENT.serverJar().toString()));
    List<JApiClass> classes =
        new JarArchiveComparator(options)
            .compare(archives(Build.RELEASED), archives(Build.CURRENT));
    assertThat(classes)
        .map(JApiClass::getFullyQualifiedName)
        .contains("io.financechain.client.LedgerClient", "io.financechain.v1.Receipt");
    assertThat(classes.stream().flatMap(type -> breaks(type).stream())).isEmpty();
  }

  private static List<String> breaks(JApiClass type) {
    String name = type.getFullyQualifiedName();
    List<String> breaks = new ArrayList<>(breaks(name, "", type));
    breaks.addAll(breaks(name, "superclass", type.getSuperclass()));
    type.getInterfaces()
        .forEach(one -> breaks.addAll(breaks(name, one.getFullyQualifiedName(), one)));
    type.getConstructors().stream()
        .filter(PublicClassesTest::wasReachable)
        .forEach(one -> breaks.addAll(breaks(name, "constructor", one)));
    type.getMethods().forEach(one -> breaks.addAll(breaks(name, one.getName(), one)));
    type.getFields().forEach(one -> breaks.addAll(breaks(name, one.getName(), one)));
    return breaks;
  }

  private static List<String> breaks(String type, String member, JApiCompatibility changes) {
    return changes.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .filter(
            change ->
                !(GENERATED_INTERFACE.matcher(type).matches()
                    && ADDITIONS.contains(change.getType())))
        .map(change -> "\n" + type + " " + member + ": " + change.getType())
        .toList();
  }

  /** japicmp also lists a constructor that only its own package could call. */
  private static boolean wasReachable(JApiConstructor constructor) {
    return constructor
        .getAccessModifier()
        .getOldModifier()
        .filter(access -> access == AccessModifier.PUBLIC || access == AccessModifier.PROTECTED)
        .isPresent();
  }

  private static List<JApiCmpArchive> archives(Build build) throws IOException {
    return List.of(
        new JApiCmpArchive(build.jar("proto").toFile(), build.name()),
        new JApiCmpArchive(build.jar("client-sdk").toFile(), build.name()));
  }
}
