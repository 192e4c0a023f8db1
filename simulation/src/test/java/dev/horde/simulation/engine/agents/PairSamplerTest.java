package dev.horde.simulation.engine.agents;

import dev.horde.simulation.SweepFixture;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each test takes one step from an even spread on a periodic area of 100. If each of n partners is a neighbour with
 * probability p, and then gives the hazard h, an agent escapes them all with probability (1 - p + p exp(-h))^n.
 */
class PairSamplerTest {
    private static final double CIRCLE = Math.PI * 3 * 3 / 100;

    private static SweepFixture step(String compartments, String flows, String neighbourhood) {
        return SweepFixture.of("""
                model:
                  compartments: {%s}
                  flows: {%s}
                engine: agents
                space: {size: [10, 10], walls: periodic}
                agents: {step: 1, %s}
                time: {end: 1, every: 1}
                members: 1000
                """.formatted(compartments, flows, neighbourhood));
    }

    private static double escape(double coefficient, double p, int partners) {
        return Math.pow(1 - p + p * Math.exp(-coefficient / p), partners);
    }

    /** The larger coefficients have too many events for thinning, so both methods meet the same formula. */
    @Property(tries = 6, seed = "1")
    void massActionHasItsEscapeProbability(
            @ForAll @IntRange(min = 1, max = 30) int partners, @ForAll @IntRange(min = 1, max = 200) int thousandths) {
        double coefficient = thousandths / 1000.0;
        SweepFixture result =
                step("S: 40, R: 0, Z: " + partners, "bite: S -> R @ " + coefficient + " * S * Z", "radius: 3");
        result.assertMeanIs(result.index("S", 1), 40 * escape(coefficient, CIRCLE, partners));
    }

    @ParameterizedTest
    @CsvSource({"radius: 3, 0.2827433388230814", "square: 5, 0.25"})
    void theTermsOfASumActIndependently(String neighbourhood, double p) {
        SweepFixture result =
                step("S: 40, R: 0, A: 10, B: 20", "bite: S -> R @ S * (0.2 + (3 * A + B) / 100)", neighbourhood);
        result.assertMeanIs(result.index("S", 1), 40 * Math.exp(-0.2) * escape(0.03, p, 10) * escape(0.01, p, 20));
    }

    @Test
    void anAgentIsNotItsOwnPartner() {
        SweepFixture result = step("S: 3, R: 0", "crowding: S -> R @ 0.2 * S * S", "radius: 3");
        result.assertMeanIs(result.index("S", 1), 3 * escape(0.2, CIRCLE, 2));
    }

    @Test
    void competingFlowsShareTheAgentsInProportionToTheirHazards() {
        SweepFixture result =
                step("S: 40, A: 0, B: 0, Z: 20", "a: S -> A @ 0.02 * S * Z, b: S -> B @ 0.06 * S * Z", "radius: 3");
        double leaving = 40 * (1 - escape(0.08, CIRCLE, 20));
        result.assertMeanIs(result.index("A", 1), leaving / 4);
        result.assertMeanIs(result.index("B", 1), leaving * 3 / 4);
    }

    @Test
    void aRequiredNeighbourIsNeededWhateverTheRate() {
        SweepFixture result = step("S: 40, R: 0, Z: 2", "bite: S + Z -> R + Z @ 0.5 * S", "radius: 3");
        result.assertMeanIs(result.index("R", 1), 40 * (1 - Math.pow(1 - CIRCLE, 2)) * (1 - Math.exp(-0.5)));
    }
}
