package dev.horde.simulation.engine.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioStatistics;
import org.junit.jupiter.api.Test;

class InitialDensitiesTest {
    /** The mean position of a Gaussian far from the walls is its centre. */
    @Test
    void eachMemberHasItsOwnSpotAndTotal() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: n, B: n}, parameters: {n: 1, c: 10}}
                engine: pde
                space: {size: [20], place: {A: {gaussian: [c], sd: 1}, B: {gaussian: [10], sd: 1}}}
                uncertain: {n: "uniform(1, 2)", c: "uniform(8, 12)"}
                time: {end: 1, every: 1}
                outputs: [{moving: "weighted(A, x) - n * c"}, {fixed: "weighted(B, x) - n * 10"}]
                members: 20
                """);
        for (String output : new String[] {"moving", "fixed"}) {
            int index = result.index(output, 0);
            assertThat(result.get(index, ScenarioStatistics.Measure.MIN)).isCloseTo(0, within(1e-9));
            assertThat(result.get(index, ScenarioStatistics.Measure.MAX)).isCloseTo(0, within(1e-9));
        }
    }
}
