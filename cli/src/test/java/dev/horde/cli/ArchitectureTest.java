package dev.horde.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.horde");

    @ParameterizedTest
    @CsvSource({
        "schemas, dev.horde.simulation.. dev.horde.client.. dev.horde.jobs.. dev.horde.cli.. org.apache.flink.. org.apache.kafka..",
        "simulation, dev.horde.schemas.. dev.horde.client.. dev.horde.jobs.. dev.horde.cli.. org.apache.flink.. org.apache.kafka.. org.apache.avro..",
        "client, dev.horde.jobs.. dev.horde.cli.. org.apache.flink..",
        "jobs, dev.horde.cli.. ..engine.ode.. ..engine.jump.. ..engine.pde.. ..engine.agents.."
    })
    void eachModuleUsesOnlyWhatItMay(String module, String forbidden) {
        noClasses()
                .that()
                .resideInAPackage("dev.horde." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(forbidden.split(" "))
                .check(CLASSES);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.horde.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** The results of these methods may differ between processors or versions of Java, or after the JIT compiler has run. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        java.lang.Math                                  ; exp|expm1|log|log10|log1p|pow|cbrt|hypot|a?(sin|cos|tan)h?|atan2|random
        java.lang.StrictMath                            ; random
        java.util.stream.DoubleStream                   ; sum|average|summaryStatistics|reduce
        java.util.stream.Collectors                     ; (summing|averaging|summarizing)Double
        java.util.DoubleSummaryStatistics               ; .*
        java.util.concurrent.atomic.Double.*            ; .*
        java.util.(.*[.])?(Splittable|ThreadLocal)?Random(Generator)? ; .*
        """)
    void resultsUseOnlyReproducibleArithmetic(String owner, String methods) {
        // The job only paces the work by the clock, and computes no result itself.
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
