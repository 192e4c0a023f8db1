package dev.horde.simulation.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventQueueTest {
    private static SweepFixture run(String engine, String events) {
        return SweepFixture.of("""
            model:
              compartments: {X: 10}
              parameters: {a: 0, b: 0}
              events: %s
            engine: %s
            space: {size: [4, 4]}
            pde: {cells: 2}
            agents: {step: 0.25}
            time: {end: 5, every: 1}
            outputs: [X, a]
            members: 400
            """.formatted(events, engine));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void eachDelayedEventUsesTheValuesFromItsTriggerTime(String engine) {
        SweepFixture result = run(engine, "[{at: [1, 2], delay: 2, remember: {b: 10 * t}, set: {X: X + b}}]");
        assertThat(IntStream.rangeClosed(0, 5)
                        .mapToDouble(t -> result.mean("X", t))
                        .toArray())
                .containsExactly(new double[] {10, 10, 10, 20, 40, 40}, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        [{when: 1 < t < 2, delay: 3, set: {a: 1}}]                                                       | 1
        [{when: 1 < t < 2, delay: 3, persistent: false, set: {a: 1}}]                                    | 0
        [{when: X > 1, set: {a: 1}}]                                                                     | 1
        [{when: X > 1, at_start: false, set: {a: 1}}]                                                    | 0
        [{at: 1, set: {a: a + 1}}, {at: 1, set: {a: a * 3}}]                                             | 3
        [{at: 1, priority: 1, set: {a: a + 1}}, {at: 1, priority: X, set: {a: a * 3}}]                   | 1
        [{at: 1, set: {b: 1}}, {when: t >= 1 and b == 0, persistent: false, set: {a: 1}}]                | 0
        """)
    void eventsAreOrderedAndCancelled(String events, double expected) {
        assertThat(run("ode", events).mean("a", 5)).isEqualTo(expected);
    }

    @Test
    void equalPrioritiesAreOrderedAtRandom() {
        SweepFixture result = run("ssa", "[{at: 1, priority: 1, set: {a: 0}}, {at: 1, priority: 1, set: {a: 1}}]");
        result.assertMeanIs(result.index("a", 5), 0.5);
    }

    @Test
    void aDelayBelowZeroFailsItsMember() {
        assertThat(run("ode", "[{at: 1, delay: 1 - X, set: {a: 1}}]")
                        .statistics()
                        .reason())
                .contains("the delay of event 1 is -9");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void anOutputShowsAnEventThatOnlyRoundOffPutsAfterIt(String engine) {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {X: 0, Y: 0}
                  parameters: {T: 0.1}
                  flows: {idle: "-> X @ if(t > 0.3, 1e-300, 0)"}
                  events:
                    - {at: [T, 3 * T, 6 * T, 7 * T], set: {X: X + 1}}
                    - {at: 0.1, delay: 0.2, set: {Y: Y + 1}}
                space: {size: [1]}
                agents: {step: 0.05}
                time: {end: 0.7, every: 0.1}
                engine:\s""" + engine);
        assertThat(DoubleStream.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)
                        .map(t -> result.mean("X", t))
                        .toArray())
                .containsExactly(new double[] {1, 1, 2, 2, 2, 3, 4}, within(1e-12));
        assertThat(result.mean("Y", 0.3)).isCloseTo(1, within(1e-12));
    }

    @Test
    void anEventThatSetsItsNextTimeDoesNotDriftPastTheOutputs() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {X: 0}
                  parameters: {next: -0.3}
                  events: [{at: next, set: {X: X + 1, next: next + 0.1}}]
                time: {start: -0.3, end: 1000, at: [0, 600, 1000]}
                """);
        assertThat(DoubleStream.of(0, 600, 1000).map(t -> result.mean("X", t)).toArray())
                .containsExactly(4, 6004, 10_004);
    }
}
