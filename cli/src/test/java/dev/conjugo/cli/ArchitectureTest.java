package dev.conjugo.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noCodeUnits;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.conditions.ArchConditions;
import dev.conjugo.internal.Ids;
import dev.conjugo.internal.Text;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.problems.internal.Starts;
import dev.conjugo.selftest.internal.Check;
import dev.conjugo.selftest.internal.Conformance;
import dev.conjugo.selftest.internal.KernelTimings;
import dev.conjugo.selftest.internal.ModelConstants;
import dev.conjugo.selftest.internal.Transcript;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The boundaries of every module that the command is made of. */
class ArchitectureTest {
  private static final String KERNELS = "dev.conjugo.kernels..";
  private static final String CPU = "dev.conjugo.cpu..";
  private static final String GPU = "dev.conjugo.gpu..";
  private static final String DATA = "dev.conjugo.data..";
  private static final String CLI = "dev.conjugo.cli..";

  /** The internals of other modules that the command may use, and why it has to. */
  private static final Map<Class<?>, String> CLI_INTERNALS =
      Map.ofEntries(
          entry(Ids.class, "matches typed ids as the library does, with the same errors"),
          entry(Names.class, "suggests the nearest option, command or problem"),
          entry(Lexer.class, "tells whether an index of --start is a name"),
          entry(Data.class, "is what Starts takes for the arrays that a start reads"),
          entry(DenseData.class, "is one with a shape"),
          entry(Text.class, "prints numbers as the library's messages do"),
          entry(Formula.class, "lists a formula's parameters and arrays, which Objective does not"),
          entry(Starts.class, "reads bounds and weights as TestProblem reads a start"),
          entry(Engines.class, "finds backends for list and selftest, and keeps a GPU started"),
          entry(Backend.class, "tells list why a backend cannot run"),
          entry(DeviceBackend.class, "is the GPU that selftest reports on"),
          entry(Engine.class, "is what selftest checks and list describes"),
          entry(Conformance.class, "is the suite that selftest runs"),
          entry(Check.class, "is one line of selftest"),
          entry(KernelTimings.class, "is a table of selftest's report"),
          entry(ModelConstants.class, "is another"),
          entry(Transcript.class, "is where they write"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.conjugo");

  @Test
  void modulesDependOnlyDownward() {
    layeredArchitecture()
        .consideringOnlyDependenciesInAnyPackage("dev.conjugo..")
        .ensureAllClassesAreContainedInArchitecture()
        .layer("kernels")
        .definedBy(KERNELS)
        .layer("problems")
        .definedBy("dev.conjugo.problems..")
        .layer("selftest")
        .definedBy("dev.conjugo.selftest..")
        .layer("engine-cpu")
        .definedBy(CPU)
        .layer("engine-gpu")
        .definedBy(GPU)
        .layer("solvers")
        .definedBy("dev.conjugo", "dev.conjugo.internal..")
        .layer("data")
        .definedBy(DATA)
        .layer("compare")
        .definedBy("dev.conjugo.compare..")
        .layer("cli")
        .definedBy(CLI)
        .whereLayer("problems")
        .mayOnlyBeAccessedByLayers("compare", "cli")
        .whereLayer("selftest")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("engine-cpu")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("engine-gpu")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("solvers")
        .mayOnlyBeAccessedByLayers("data", "compare", "cli")
        .whereLayer("data")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("compare")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("cli")
        .mayNotBeAccessedByAnyLayer()
        .check(CLASSES);
  }

  @Test
  void noPackagesFormACycle() {
    // Captures the whole name, so that dev.conjugo itself is a slice too.
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theCommandUsesThePublicApiAndExactlyTheListedInternals() {
    DescribedPredicate<JavaClass> foreignInternal =
        resideInAPackage("dev.conjugo..internal..").and(resideOutsideOfPackage(CLI));
    Set<String> used =
        CLASSES.that(resideInAPackage(CLI)).stream()
            .flatMap(user -> user.getDirectDependenciesFromSelf().stream())
            .map(dependency -> dependency.getTargetClass().getBaseComponentType())
            .filter(foreignInternal)
            .map(JavaClass::getName)
            .collect(toSet());

    assertThat(used)
        .containsExactlyInAnyOrderElementsOf(
            CLI_INTERNALS.keySet().stream().map(Class::getName).toList());
  }

  @Test
  void outsideLibrariesStayInTheirModule() {
    onlyIn(CPU, "jdk.incubator..");
    onlyIn(GPU, "jcuda..");
    onlyIn(GPU, "com.sun.jna..");
    onlyIn("dev.conjugo.[data|cli]..", "de.siegmar..");
    onlyIn(CLI, "picocli..");
  }

  @Test
  void driversSeeNoGeneratedCodeAndNoHostLoops() {
    noClasses()
        .that(resideInAnyPackage("dev.conjugo", "dev.conjugo.internal.."))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.conjugo.kernels.internal.ir..", "dev.conjugo.kernels.internal.host..")
        .check(CLASSES);
  }

  @Test
  void librariesNeitherPrintNorExit() {
    noClasses()
        .that()
        .resideOutsideOfPackage(CLI)
        .should(ACCESS_STANDARD_STREAMS)
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .orShould()
        .callMethod(Runtime.class, "exit", int.class)
        .orShould()
        .callMethod(Runtime.class, "halt", int.class)
        .check(CLASSES);
  }

  @Test
  void nothingUsesJavaSerialization() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\.(Object(In|Out)put(Stream)?|Externalizable)")
        .check(CLASSES);
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    DescribedPredicate<JavaClass> internal = resideInAPackage("..internal..");
    DescribedPredicate<JavaCodeUnit> showsInternal =
        DescribedPredicate.describe(
            "an internal type in its signature",
            unit -> unit.getAllInvolvedRawTypes().stream().anyMatch(internal));
    noCodeUnits()
        .that()
        .arePublic()
        .and()
        .areDeclaredInClassesThat()
        .arePublic()
        .and()
        .areDeclaredInClassesThat()
        .resideOutsideOfPackage("..internal..")
        .should(ArchConditions.have(showsInternal))
        .check(CLASSES);
  }

  private static void onlyIn(String module, String library) {
    noClasses()
        .that()
        .resideOutsideOfPackage(module)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(CLASSES);
  }
}
