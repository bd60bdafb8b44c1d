package org.sluice;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.geometry.Geometry;
import org.sluice.metric.GroundCost;
import org.sluice.transport.Cost;
import org.sluice.transport.Metric;

class ArchitectureTest {
  /** From the bottom up. A package may use those before it. The empty name is the front door. */
  private static final List<String> LAYERS =
      List.of(
          "numeric",
          "metric",
          "transport",
          "core",
          "geometry",
          "problem",
          "backend",
          "certificate",
          "solver",
          "",
          "outer",
          "loss",
          "barycenter",
          "gromov",
          "python",
          "composite",
          "nd4j",
          "io",
          "morph",
          "plot",
          "recolor",
          "job",
          "report",
          "batch",
          "cli");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter().withImportOption(productOnly()).importPackages("org.sluice");

  private static ImportOption productOnly() {
    return location -> {
      String uri = location.asURI().toString();
      String source = uri.substring(uri.lastIndexOf("org/sluice/")).replaceFirst("[$.].*", ".java");
      return Files.exists(Path.of("src/main/java", source));
    };
  }

  private static int layer(JavaClass type) {
    String name = type.getPackageName().replaceFirst("org\\.sluice\\.?([a-z0-9]*).*", "$1");
    assertThat(LAYERS).as("the layer of %s", type.getName()).contains(name);
    return LAYERS.indexOf(name);
  }

  @Test
  void importsFlowOneWay() {
    assertThat(PRODUCT.contain(Sluice.class)).isTrue();
    Set<String> upward = new TreeSet<>();
    for (JavaClass type : PRODUCT) {
      int own = layer(type);
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(used -> used.getName().startsWith("org.sluice."))
          .distinct()
          .filter(used -> layer(used) > own)
          .forEach(used -> upward.add(type.getName() + " uses " + used.getName()));
    }
    assertThat(upward).isEmpty();
  }

  /** At every depth, the packages directly under one parent and the parent itself form no cycle. */
  @Test
  void noPackagesImportEachOther() {
    Set<String> packages = new TreeSet<>();
    PRODUCT.forEach(type -> packages.add(type.getPackageName()));
    for (String parent : packages) {
      slices().assignedFrom(childrenOf(parent)).should().beFreeOfCycles().check(PRODUCT);
    }
    // The front door is a package of its own, so this also sees cycles that pass through it.
    slices().matching("org.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  private static SliceAssignment childrenOf(String parent) {
    return new SliceAssignment() {
      @Override
      public SliceIdentifier getIdentifierOf(JavaClass type) {
        String name = type.getPackageName() + ".";
        return name.startsWith(parent + ".")
            ? SliceIdentifier.of(
                parent, name.substring(parent.length() + 1).replaceFirst("\\..*", ""))
            : SliceIdentifier.ignore();
      }

      @Override
      public String getDescription() {
        return "the packages under " + parent;
      }
    };
  }

  /**
   * So a new kind of geometry, or a new metric, cannot be misread by a solver or the certificate.
   */
  @Test
  void onlyOpeningAGeometryOnABackEndLooksAtItsKind() {
    Set<String> files = new TreeSet<>();
    for (JavaClass type :
        PRODUCT.that(
            resideInAnyPackage("..solver..", "..certificate..", "..backend..", "..problem.."))) {
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(ArchitectureTest::isAKindOfCost)
          .forEach(kind -> files.add(type.getName().replaceAll("^.*\\.|\\$.*", "")));
    }
    // The last one only builds the samples of the GPU's self-test.
    assertThat(files)
        .containsExactly("CpuGeometry", "DeviceGeometry", "MinimaIndexes", "SelfTestInstances");
  }

  private static boolean isAKindOfCost(JavaClass type) {
    return type.isEquivalentTo(Metric.class)
        || (!type.isInterface()
            && Stream.of(Geometry.class, GroundCost.class, Cost.class)
                .anyMatch(type::isAssignableTo));
  }

  /** Library messages give remedies as values, and only these two packages word them as options. */
  @Test
  void onlyTheCommandLineNamesItsOptions() throws IOException {
    Pattern option =
        Pattern.compile("\"[^\"]*(?<![-\\w])(--(?!add-modules)[a-z]|JAVA_OPTS|'sluice )");
    Map<Boolean, List<Path>> byPlace = new HashMap<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (Files.readAllLines(file).stream().anyMatch(option.asPredicate())) {
          boolean allowed = file.getParent().endsWith("cli") || file.getParent().endsWith("job");
          byPlace.computeIfAbsent(allowed, key -> new ArrayList<>()).add(file);
        }
      }
    }
    assertThat(byPlace).containsOnlyKeys(true);
  }

  /** A library user has none of the optional dependencies, and may lack a GPU. */
  @ParameterizedTest
  @CsvSource({
    "picocli.., org.sluice.cli..",
    "org.knowm.., org.sluice.report..",
    "org.nd4j.., org.sluice.nd4j..",
    "org.apache.spark.., org.sluice.batch..",
    "jcuda.., org.sluice.backend.cuda.."
  })
  void aLibraryStaysInItsPackage(String library, String home) {
    noClasses()
        .that()
        .resideOutsideOfPackage(home)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandLinePrintsOrExits() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.sluice.cli..")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(PRODUCT);
  }
}
