package io.apbm;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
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
  void theSolverKnowsNothingOfSpark() {
    forbid(
        "io.apbm.optim..",
        "org.apache..",
        "io.apbm.plan..",
        "io.apbm.rdd..",
        "io.apbm.ml..",
        "io.apbm.job..");
  }

  @Test
  void thePlanKnowsOnlyTheSolver() {
    forbid("io.apbm.plan..", "org.apache..", "io.apbm.rdd..", "io.apbm.ml..", "io.apbm.job..");
  }

  @Test
  void theOracleKnowsOnlyTheSolverAndSparkCore() {
    forbid(
        "io.apbm.rdd..",
        "org.apache.spark.sql..",
        "org.apache.spark.ml..",
        "io.apbm.ml..",
        "io.apbm.job..");
  }

  @Test
  void theEstimatorKnowsNothingOfTheJob() {
    forbid("io.apbm.ml..", "io.apbm.job..", "picocli..");
  }

  @Test
  void otherClientsUseOnlyThePublicApiAndNothingUsesThem() {
    for (String client : new String[] {"io.apbm.connect..", "io.apbm.python.."}) {
      forbid(
          client,
          "io.apbm.optim.internal..",
          "io.apbm.rdd..",
          "io.apbm.ml.internal..",
          "io.apbm.job..");
      for (String layer : new String[] {"optim", "plan", "rdd", "ml", "job"}) {
        forbid("io.apbm." + layer + "..", client);
      }
    }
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
        "..internal.bound..",
        "..internal.workingset..");
  }

  @Test
  void noTwoInnerPackagesKnowEachOther() {
    for (String layer : new String[] {"optim", "rdd", "ml"}) {
      SlicesRuleDefinition.slices()
          .matching("io.apbm." + layer + ".internal.(*)..")
          .should()
          .beFreeOfCycles()
          .check(CLASSES);
    }
  }
}
