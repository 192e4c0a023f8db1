package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the options, files and messages of {@code horde analyze}. StabilityAnalysisTest checks the mathematics. */
class AnalyzeCommandTest {
    @TempDir
    Path folder;

    private CliDriver.CliResult analyze(Object... args) {
        return CliDriver.run(Stream.concat(Stream.of("analyze", "--out", folder), Stream.of(args))
                        .toArray())
                .expectStatus(0);
    }

    @Test
    void writesItsTablesWithTheColumnsOfEachScenario() throws IOException {
        analyze("../examples/stability.yaml");
        Map<String, String> files = CliDriver.readFiles(folder);
        assertThat(files)
                .containsOnlyKeys("equilibria.csv", "eigenvalues.csv", "r0.csv", "thresholds.csv", "report.html");
        assertThat(files.get("equilibria.csv"))
                .startsWith("scenario,engine,coverage,equilibrium,verdict,family,growth,S,E,I,R\n");
        assertThat(files.get("eigenvalues.csv"))
                .startsWith("scenario,engine,coverage,equilibrium,real,imaginary,cause\n");
        assertThat(files.get("r0.csv")).startsWith("scenario,engine,coverage,R0\n");
        assertThat(files.get("thresholds.csv")).startsWith("line,parameter,value,direction\n");
    }

    @Test
    void aCaseWithoutAnEquilibriumStillHasARow() {
        analyze("../examples/ode/28-days-later.yaml");
        assertThat(folder.resolve("equilibria.csv")).content().contains("\n2,ode,never-expiring,,none found,");
    }

    /** The example has two engines, but each of its three points is analysed only once. */
    @Test
    void theInfectedOptionAddsR0() throws IOException {
        assertThat(analyze("../examples/boarding-school.yaml", "--infected", "I")
                        .out())
                .contains("S + I + R = 763");
        assertThat(CliDriver.numbers(folder.resolve("r0.csv"), "R0"))
                .containsExactly(new double[] {763 / 50.0, 763 / 202.0, 763 / 400.0}, within(1e-10));
    }

    @Test
    void theSetOptionChangesTheModelAndWarningsGoToStandardError() {
        assertThat(analyze("../examples/ode/quarantine-r0.yaml", "--set", "zeta=0.0001", "--set", "mu=0.3")
                        .err())
                .contains("also fed from R");
    }
}
