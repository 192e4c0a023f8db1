package dev.horde.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.horde");

    @ParameterizedTest
    @CsvSource({
        "schemas, dev.horde.simulation.. dev.horde.client.. dev.horde.jobs.. dev.horde.cli.. org.apache.flink.. org.apache.kafka..",
        "simulation, dev.horde.schemas.. dev.horde.client.. dev.horde.jobs.. dev.horde.cli.. org.apache.flink.. org.apache.kafka.. org.apache.avro..",
        "client, dev.horde.jobs.. dev.horde.cli.. org.apache.flink..",
        "jobs, dev.horde.cli.. ..simulation.ode.. ..simulation.jump.. ..simulation.pde.. ..simulation.agents.."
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

    /** These may give other last bits on another processor, or after the JIT compiler has run. */
    @ParameterizedTest
    @ValueSource(strings = {"exp", "expm1", "log", "log10", "log1p", "sin", "cos", "tan", "tanh", "cbrt"})
    void simulationKeepsToStrictMath(String function) {
        noClasses()
                .that()
                .resideInAPackage("dev.horde.simulation..")
                .should()
                .callMethod(Math.class, function, double.class)
                .orShould()
                .callMethod(Math.class, "pow", double.class, double.class)
                .check(CLASSES);
    }
}
