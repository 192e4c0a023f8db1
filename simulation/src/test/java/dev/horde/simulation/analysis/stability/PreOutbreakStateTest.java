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
    private static void assertR0(String model, String infected, double expected) {
        Sweep sweep = SweepReader.parse(
                "test",
                "time: {end: 1}\nsweep: {n: [0, 1, 100, 300]}\n" + "stability: {infected: [" + infected
                        + "]}\nmodel:\n  parameters: {n: 1}\n" + model.indent(2));
        assertThat(new AnalysisFixture(sweep, new StabilityAnalysis(sweep).analyse()).numbers("r0", "R0"))
                .containsExactly(new double[] {expected, expected, expected, expected}, within(1e-9));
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
}
