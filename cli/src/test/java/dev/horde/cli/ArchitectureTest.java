package dev.horde.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.horde");

    /** The layers of the simulation module. A package may use its own layer and those before it. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("diagnostics", "io", "math", "random"),
            List.of("expression", "codegen", "graph", "language", "io.timeseries"),
            List.of("model", "model.reader", "model.space"),
            List.of("experiment", "engine"),
            List.of(
                    "engine.runtime",
                    "engine.denseoutput",
                    "engine.trough",
                    "engine.sampling",
                    "engine.filter",
                    "engine.fixedstep",
                    "engine.ode",
                    "engine.jump",
                    "engine.pde",
                    "engine.agents"),
            List.of("statistics", "ensemble", "analysis.fit.worker", "analysis.inference.worker"),
            List.of("sweep", "execution"),
            List.of("analysis", "analysis.fit", "analysis.inference", "analysis.forecast", "analysis.stability"));

    private static final List<String> ENGINES =
            List.of("engine.ode", "engine.jump", "engine.fixedstep", "engine.pde", "engine.agents");

    private static final Map<String, String> LIBRARIES =
            Map.of("avro", "org.apache.avro", "kafka", "org.apache.kafka", "flink", "org.apache.flink");

    private static String[] inSimulation(List<String> packages) {
        return packages.stream().map(name -> "dev.horde.simulation." + name).toArray(String[]::new);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            schemas,    avro
            simulation, simulation
            sbml,       simulation
            output,     simulation
            api,        simulation output
            client,     simulation schemas avro kafka
            jobs,       simulation schemas client avro kafka flink
            server,     simulation schemas client output avro kafka
            cli,        simulation schemas client output jobs server avro kafka flink
            """)
    void eachModuleUsesOnlyItsAllowedDependencies(String module, String allowed) {
        String[] allowedPackages = Stream.of((module + " " + allowed).split(" "))
                .map(name -> LIBRARIES.getOrDefault(name, "dev.horde." + name) + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("dev.horde." + module + "..")
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                                "dev.horde..", "org.apache.avro..", "org.apache.kafka..", "org.apache.flink..")
                        .and(resideOutsideOfPackages(allowedPackages)))
                .check(CLASSES);
    }

    @Test
    void everyPackageOfTheSimulationIsInALayer() {
        classes()
                .that()
                .resideInAPackage("dev.horde.simulation..")
                .should()
                .resideInAnyPackage(
                        inSimulation(LAYERS.stream().flatMap(List::stream).toList()))
                .check(CLASSES);
    }

    @Test
    void noLayerUsesALaterOne() {
        for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
            List<String> later =
                    LAYERS.stream().skip(layer + 1L).flatMap(List::stream).toList();
            noClasses()
                    .that()
                    .resideInAnyPackage(inSimulation(LAYERS.get(layer)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(inSimulation(later))
                    .check(CLASSES);
        }
    }

    @Test
    void onlyTheRegistryDependsOnTheEngines() {
        for (String engine : inSimulation(ENGINES)) {
            noClasses()
                    .that()
                    .resideOutsideOfPackage(engine)
                    .and()
                    .doNotHaveSimpleName("EngineRegistry")
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(engine)
                    .check(CLASSES);
        }
    }

    @Test
    void theApiExposesNoInternalType() {
        CLASSES.that(resideInAnyPackage("dev.horde.api")).stream()
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .forEach(member -> assertThat(member.getAllInvolvedRawTypes())
                        .as(member.getFullName())
                        .noneMatch(type -> type.getPackageName().matches("dev[.]horde[.](?!api$).*")));
    }

    /** The JVM does not report a pattern that matches no class. Vector code would just warm up later. */
    @Test
    void theLauncherNamesTheGeneratedVectorClasses() throws ClassNotFoundException {
        assertThat(Path.of("src/main/archive/bin/java-options"))
                .content()
                .contains("*"
                        + Class.forName("dev.horde.simulation.codegen.CompiledSegment")
                                .getSimpleName() + "InVectors*::run");
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.horde.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** The results of these methods may differ between processors or Java versions, or after JIT compilation. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        java.lang.Math                        ; exp|expm1|log|log10|log1p|pow|cbrt|hypot|a?(sin|cos|tan)h?|atan2|random
        java.lang.StrictMath                  ; random
        java.util.stream.DoubleStream         ; sum|average|summaryStatistics|reduce
        java.util.stream.Collectors           ; (summing|averaging|summarizing)Double
        java.util.DoubleSummaryStatistics     ; .*
        java.util.concurrent.atomic.Double.*  ; .*
        java.util.(.*[.])?(Splittable|ThreadLocal)?Random(Generator)? ; .*
        """)
    void resultsUseOnlyReproducibleArithmetic(String owner, String methods) {
        // The job is exempt: it only schedules work by elapsed time, and computes no result itself.
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.horde.jobs..")
                .should()
                .accessTargetWhere(describe(
                        owner + " " + methods,
                        access -> access.getTargetOwner().getName().matches(owner)
                                && access.getName().matches(methods)))
                .check(CLASSES);
    }
}
