package io.apbm;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import io.apbm.model.internal.effect.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.apbm");

  private static void forbid(String layer, String... packages) {
    noClasses()
        .that()
        .resideInAPackage(layer)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(CLASSES);
  }

  @Test
  void theSolverAndThePlanKnowNothingOfSpark() {
    forbid("io.apbm.optim..", "org.apache..");
    forbid("io.apbm.plan..", "org.apache..");
  }

  @Test
  void theModelKnowsNeitherSparkNorScalaNorAnotherLayer() {
    classes()
        .that()
        .resideInAPackage("io.apbm.model..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "io.apbm.model..",
            "java..",
            "com.fasterxml.jackson..",
            "org.apache.commons..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void noFileNamesAKindOfEffectButItsOwn() throws IOException {
    List<Path> sources;
    try (Stream<Path> all = Files.walk(Path.of("src", "main", "java"))) {
      sources = all.filter(Files::isRegularFile).toList();
    }
    assertThat(Kind.installed()).hasSizeGreaterThanOrEqualTo(4);
    for (Kind kind : Kind.installed()) {
      String name = kind.type().getSimpleName();
      assertThat(sources)
          .filteredOn(file -> contentOf(file.toFile(), UTF_8).contains(name))
          .map(file -> file.getFileName().toString())
          .containsExactly(name + ".java");
    }
  }

  @Test
  void theTableLayerGivesTheSolverValuesAndNotAnEstimator() {
    noClasses()
        .that()
        .resideInAPackage("io.apbm.table..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("io.apbm.ml.(ApbmLogisticRegression|\\w+Path)")
        .check(CLASSES);
  }

  @Test
  void theOracleKnowsOnlyTheSolverAndSparkCore() {
    forbid("io.apbm.rdd..", "org.apache.spark.sql..", "org.apache.spark.ml..");
  }

  @Test
  void eachLayerKnowsOnlyThoseBeforeIt() {
    List<String> layers = List.of("optim", "plan", "rdd", "ml", "table", "job");
    for (int at = 0; at < layers.size() - 1; at++) {
      String[] later =
          Stream.concat(layers.stream().skip(at + 1), Stream.of("tools", "connect", "python"))
              .map(layer -> "io.apbm." + layer + "..")
              .toArray(String[]::new);
      forbid("io.apbm." + layers.get(at) + "..", later);
      forbid("io.apbm." + layers.get(at) + "..", "picocli..");
    }
  }

  @Test
  void theJobHoldsNoModellingAndOnlyListsTheTools() {
    forbid(
        "io.apbm.job..",
        "io.apbm.connect..",
        "io.apbm.python..",
        "io.apbm.ml",
        "io.apbm.optim.internal..",
        "io.apbm.table.internal.profile..",
        "io.apbm.table.internal.encode..",
        "io.apbm.table.internal.screen..");
    noClasses()
        .that()
        .resideOutsideOfPackage("io.apbm.tools..")
        .and()
        .doNotHaveSimpleName("Commands")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.apbm.tools..")
        .check(CLASSES);
  }

  @Test
  void theClientsKnowNeitherTheSolversInsidesNorTheJob() {
    for (String client : new String[] {"io.apbm.connect..", "io.apbm.python.."}) {
      forbid(client, "io.apbm.optim.internal..", "io.apbm.rdd..", "io.apbm.job..");
    }
  }

  @Test
  void noClassOfOursIsLoadedByNameButTheOneThatNeedsAModule() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Arithmetic")
        .should()
        .callMethod(Class.class, "forName", String.class)
        .check(CLASSES);
  }

  @Test
  void nothingTiesTheJarToOneScalaVersion() {
    // The one exception has to fill a buffer of Spark's, and is tested on both versions.
    noClasses()
        .that()
        .doNotHaveSimpleName("GroupCoalescer")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "scala.collection.immutable..",
            "scala.collection.mutable..",
            "scala.jdk..",
            "org.json4s..")
        .check(CLASSES);
  }

  @Test
  void thePapersAlgorithmsKnowOnlyModelsAndMetrics() {
    forbid(
        "io.apbm.optim.internal.paper..",
        "..internal.run..",
        "..internal.stop..",
        "..internal.adaptive..",
        "..internal.bound..");
  }

  @Test
  void noPackagesFormACycle() {
    SlicesRuleDefinition.slices().matching("io.apbm.(**)").should().beFreeOfCycles().check(CLASSES);
  }
}
