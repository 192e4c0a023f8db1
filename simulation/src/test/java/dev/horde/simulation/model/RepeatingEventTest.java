package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepeatingEventTest {
    private static String sweep(String keys) {
        return "model: {compartments: {X: 0}, parameters: {gap: 0.1}, events: [{" + keys
                + ", set: {X: X + 1}}]}\ntime: {end: 30, at: [0.3, 30]}\n";
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "every: gap | 4 | 301",
                "every: 0.1, until: 0.7 | 4 | 8",
                "every: 7, from: 2, until: 23 | 0 | 4",
                "every: 7, from: -10 | 0 | 4",
                "every: 1 / 3, from: 0.3 | 1 | 90",
                "every: inf, from: 5 | 0 | 1",
                "every: 1, from: inf | 0 | 0",
                "every: 1, once: true | 1 | 1",
                "every: 10, delay: 1 | 0 | 3"
            })
    void happensAtEachOfItsTimes(String keys, double early, double atEnd) {
        SweepFixture run = SweepFixture.of(sweep(keys) + "engine: [ode, ssa]");
        for (SweepFixture scenario : List.of(run, run.inScenario(1))) {
            assertThat(List.of(scenario.mean("X", 0.3), scenario.mean("X", 30))).containsExactly(early, atEnd);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "every: gap - 0.1 | cannot repeat every 0",
                "every: 1e-12 | repeats",
                "every: X | parameters only",
                "at: 1, every: 2 | needs one of",
                "at: 1, until: 2 | belong to an event that repeats"
            })
    void refusesWhatCannotRepeat(String keys, String message) {
        assertThat(invalidInput(sweep(keys))).hasMessageContaining(message);
    }

    @Test
    void warnsIfItNeverHappens() {
        assertThat(SweepReader.parse("test", sweep("every: 1, from: 40")).warnings())
                .singleElement()
                .asString()
                .contains("is due at t = 40");
    }
}
