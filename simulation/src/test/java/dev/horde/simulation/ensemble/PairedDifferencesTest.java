package dev.horde.simulation.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import org.junit.jupiter.api.Test;

/** Checks the differences from a baseline case against a closed form. */
class PairedDifferencesTest {
    @Test
    void aDifferenceIsTakenMemberByMember() {
        SweepFixture run = SweepFixture.of("""
                time: {end: 1, at: [1]}
                model: {compartments: {X: 1}, parameters: {a: 0, b: 0, c: 0}}
                cases: {shut: {b: -3}, open: {}}
                baseline: open
                sweep: {c: [1, 2]}
                uncertain: {a: 'normal(0, 1)'}
                members: 4000
                quantiles: [0.5]
                metrics: {f: 1000 * a + b * c * (1 + a / 3)}
                """);
        assertThat(run.results().values()).allMatch(statistics -> statistics.failed() == 0);
        for (int c = 1; c <= 2; c++) {
            int scenario = c - 1;
            assertThat(run.sweep().caseName(scenario)).isEqualTo("shut");
            assertThat(run.sweep().sweptValues(scenario)).containsExactly(c);
            ScenarioStatistics statistics = run.results().get(scenario);
            int index = run.sweep().layout(scenario).blocks(ResultKind.DIFFERENCE).stream()
                    .filter(block -> block.name().equals("f"))
                    .findFirst()
                    .orElseThrow()
                    .first();
            // Each case by itself has an sd of 1,000, which only pairing can cancel.
            assertThat(statistics.get(index, Measure.SD)).isCloseTo(c, withinPercentage(5));
            assertThat(statistics.get(index, Measure.MEAN)).isCloseTo(-3 * c, within(4 * c / Math.sqrt(4000)));
            ConfidenceInterval interval = ConfidenceInterval.of(statistics, index);
            assertThat(interval.upper() - interval.lower())
                    .isCloseTo(2 * 1.96 * c / Math.sqrt(4000), withinPercentage(5));
        }
    }
}
