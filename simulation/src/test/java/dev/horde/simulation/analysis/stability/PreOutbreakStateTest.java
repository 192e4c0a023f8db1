package dev.horde.simulation.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks against closed forms that R0 does not depend on the number of first cases. */
class PreOutbreakStateTest {
    private static AnalysisFixture analyse(String model, String infected) {
        Sweep sweep = SweepReader.parse(
                "test",
                "time: {end: 1}\nsweep: {n: [0, 1, 100, 300]}\n" + "stability: {infected: [" + infected
                        + "]}\nmodel:\n  parameters: {n: 1}\n" + model.indent(2));
        return new AnalysisFixture(sweep, new StabilityAnalysis(sweep).analyse());
    }

    private static void assertR0(String model, String infected, double expected) {
        AnalysisFixture analysis = analyse(model, infected);
        assertThat(analysis.numbers("r0", "R0"))
                .containsExactly(new double[] {expected, expected, expected, expected}, within(1e-9));
        assertThat(analysis.result().warnings()).noneMatch(warning -> warning.contains("cannot tell"));
    }

    @ParameterizedTest
    @CsvSource({"S + E + I + R, 0, 2.5", "1000, 0, 2.5", "S + E + I + R, 400, 1.5", "1000, 400, 1.5"})
    void theInfectedCountAsSusceptibleAndTheImmuneStaySo(String total, int immune, double expected) {
        assertR0("""
                compartments: {S: 1000 - R - n, E: n / 3, I: 2 * n / 3, R: %d}
                flows: {infection: S -> E @ 0.5 * S * I / (%s), onset: E -> I @ E, recovery: I -> R @ 0.2 * I}
                """.formatted(immune, total), "E, I", expected);
    }

    @Test
    void theyReturnToTheirOwnGroupThroughAnyNumberOfStages() {
        // The next-generation matrix has rank one, so R0 is the sum over groups of 0.001 * risk * size.
        assertR0("""
                strata: {age: 2}
                compartments: {"S[age]": [1000 - n, 500], "E[age]": 0, "I[age]": [n, 0]}
                flows:
                  infection[age]: S[age] -> E[age] @ 0.001 * age * S[age] * sum(I)
                  onset[age]: E[age] -> I[age] @ E[age]
                  death[age]: I[age] -> @ I[age]
                """, "E, I", 2);
    }

    @Test
    void theyDoNotCountAsVaccinated() {
        assertR0("""
                compartments: {S: 600 - n, V: 400, I: n}
                flows: {infection: S -> I @ 0.002 * S * I, breakthrough: V -> I @ 0.0005 * V * I, removal: I -> @ I}
                """, "I", 1.4);
    }

    @Test
    void hostsAndVectorsReturnToTheirOwnKindWhenAnInfectionIsTwoFlows() {
        assertR0("""
                compartments: {S: 1000 - n, I: n, V: 4000 - 2 * n, W: 2 * n}
                flows:
                  bitten: S -> @ 0.001 * S * W
                  infection: -> I @ 0.001 * S * W
                  uptake: V -> W @ 0.001 * V * I
                  recovery: I -> @ I
                  clearance: W -> V @ W
                """, "I, W", 2);
    }

    @ParameterizedTest
    @CsvSource({"1000, 0, 2.5", "1000, 400, 1.7", "S + I + R, 0, 2.5", "S + I + R, 400, 1.7"})
    void theyReturnToTheMostSusceptibleTermOfASum(String total, int immune, double expected) {
        String model = """
                compartments: {S: 1000 - R - n, I: n, R: %d}
                define: {force: 0.5 * I / (%s)}
                flows:
                  infection: -> I @ force * (S + 0.2 * R)
                  recovery: I -> R @ I / 5
                """.formatted(immune, total);
        assertR0(model + "  first: S -> @ force * S\n  again: R -> @ 0.2 * force * R", "I", expected);
        assertR0(model + "equations: {S: -force * S, R: -0.2 * force * R}", "I", expected);
    }

    @Test
    void theyReturnToSusceptiblesThatAreOnlyTheRestOfThePopulation() {
        assertR0("""
                compartments: {I: n, R: 400}
                flows:
                  infection: -> I @ 0.0005 * I * (1000 - I - R)
                  again: R -> I @ 0.0001 * I * R
                  recovery: I -> R @ I / 5
                """, "I", 1.7);
    }

    @Test
    void whatTheyHaveShedReturnsNowhere() {
        // Shedding counts as a generation, so R0 is the square root of 0.004 * 1000.
        assertR0("""
                compartments: {S: 1000 - n, I: n, B: 5 * n}
                flows: {infection: S -> I @ 0.004 * S * B, shedding: -> B @ I, removal: I -> @ I, decay: B -> @ B}
                """, "I, B", 2);
    }

    @ParameterizedTest
    @CsvSource({"n, true", "n / 100, false"})
    void aChoiceBetweenRiskGroupsGetsAWarningIfTheFirstCasesAreMany(String cases, boolean warned) {
        AnalysisFixture analysis = analyse("""
                compartments: {Low: 900, High: 400, I: %s}
                flows: {low: Low -> I @ 0.001 * Low * I, high: High -> I @ 0.01 * High * I, removal: I -> @ I}
                """.formatted(cases), "I");
        assertThat(String.join("\n", analysis.result().warnings()).contains("R0 counts them in High"))
                .isEqualTo(warned);
    }

    @Test
    void firstCasesOfUnknownOriginGetAWarning() {
        AnalysisFixture analysis = analyse("""
                compartments: {S: 1000 - n, I: n}
                flows: {infection: -> I @ 0.002 * S * I, removal: I -> @ I}
                """, "I");
        assertThat(analysis.result().warnings())
                .anyMatch(warning -> warning.contains("cannot tell which susceptibles the first cases in I came from"));
    }
}
