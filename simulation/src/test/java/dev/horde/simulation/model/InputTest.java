package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.SweepReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void noEngineStepsOverASpike(String engine) {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0}
                  inputs:
                    rate: {at: [0, 4, 4.01, 4.02, 10], values: [0, 0, 3000, 0, 10], between: linear}
                  flows: {arrival: -> X @ rate}
                space: {size: [10]}
                pde: {cells: [4]}
                agents: {step: 0.5}
                time: {end: 10, at: [10]}
                members: 400
                engine:\s""" + engine);
        // The count is Poisson with the area as its mean, and this is four standard errors.
        double tolerance = engine.endsWith("de") ? 1e-4 : 4 * Math.sqrt(59.9 / 400);
        assertThat(run.mean("X", 10)).isCloseTo(59.9, within(tolerance));
    }

    @Test
    void timesAndValuesMayBeSweptAndDrawn() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0}
                  parameters: {closing: 1, level: 1}
                  inputs:
                    contact: {at: [0, closing], values: [1, level]}
                  equations: {X: contact}
                time: {end: 10, at: [10]}
                sweep: {closing: [2, 7]}
                uncertain: {level: "uniform(0, 4)"}
                metrics: {error: abs(final(X) - closing - level * (10 - closing))}
                members: 200
                """);
        assertThat(run.metric("error")).isLessThan(1e-12);
        assertThat(run.inScenario(1).metric("error")).isLessThan(1e-12);
    }

    @Test
    void aStartingValueReadsTheInputAtTheStart() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: people}
                  parameters: {top: 8}
                  inputs:
                    people: {at: [0, 1, 3, 6], values: [2, top, 1, 5], between: spline}
                time: {start: 2, end: 6, at: [2, 6]}
                outputs: [X, people]
                """);
        assertThat(run.mean("X", 6)).isCloseTo(6.017857143, within(1e-9));
        assertThat(run.mean("people", 2)).isCloseTo(6.017857143, within(1e-9));
    }

    @Test
    void conditionsAndMetricsFollowAnInput() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0, Y: 0}
                  inputs:
                    heat: {at: [0, 1], values: [0, 10], between: linear, outside: repeat, period: 2}
                  equations: {X: heat > 9}
                  events: [{when: heat > 5, set: {Y: Y + 1}}]
                time: {end: 20, at: [20]}
                metrics: {top: peak(heat), first: first_time(heat > 2.5), area: integral(heat)}
                """);
        assertThat(run.mean("X", 20)).isCloseTo(2, within(1e-9));
        assertThat(run.mean("Y", 20)).isEqualTo(10);
        assertThat(run.metric("top")).isCloseTo(10, within(1e-9));
        assertThat(run.metric("first")).isCloseTo(0.25, within(1e-9));
        assertThat(run.metric("area")).isCloseTo(100, within(1e-9));
    }

    @Test
    void anOutputAtAStepShowsTheNewValueDespiteRoundOff() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0}
                  inputs: {level: {at: [0, 3 * 0.1], values: [1, 2]}}
                time: {end: 1, every: 0.1}
                outputs: [level]
                """);
        assertThat(run.mean("level", 0.3)).isEqualTo(2);
    }

    @Test
    void aStepInputLetsAGroupGrowBackFromADeepTrough() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {I: 1}
                  inputs: {growth: {at: [0, 100], values: [-1, 1]}}
                  equations: {I: growth * I}
                time: {end: 200, at: [200]}
                """);
        assertThat(run.mean("I", 200)).isCloseTo(1, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 900})
    void eachGroupHasItsOwnPoints(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d, age: [young, old]}
                  compartments: {"X[town, age]": "size[age]"}
                  parameters: {"scale[town]": 2}
                  inputs:
                    size[age]: {at: [0], values: {young: [7], old: [9]}}
                    doses[town, age]: {at: [0, age], values: [0, "town * scale[town]"]}
                  equations: {"X[town, age]": "doses[town, age]"}
                time: {end: 10, at: [10]}
                """.formatted(towns));
        assertThat(run.sweep().experiment().model().keepsArrays()).isEqualTo(towns > 3);
        assertThat(run.mean("X[2,young]", 10)).isCloseTo(7 + 9 * 4, within(1e-9));
        assertThat(run.mean("X[3,old]", 10)).isCloseTo(9 + 8 * 6, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "at: [0, 5], values: [1, 2], between: linear | 'u' ends at t = 5, before the run does",
                "at: [1, 5], values: [1, 2] | 'u' begins at t = 1, after the run does",
                "at: [0, 5, 5], values: [1, 2, 3] | has a point at t = 5 after one at t = 5",
                "at: [0, 5], values: [1] | 2 times and 1 value",
                "at: [0, 5], values: [1, X] | parameters only",
                "at: [0, 5], values: [1, 1 / 0] | not finite",
                "at: [0, 5], values: [1, k] | 'k', which an event sets",
                "at: [0, 5], values: [1, 2], outside: repeat | 'period' is missing",
                "at: [0, 5], values: [1, 2], outside: repeat, period: 4 | more than its period",
                "at: [0, 5], values: [1, 2], period: 7 | belongs to an input that repeats"
            })
    void refusesInvalidPoints(String keys, String message) {
        assertThat(invalidInput(sweep(keys))).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "at: [2020, 2021], values: [1, 2], outside: hold | all its points outside the run",
                "at: [0, 5], values: [1, 2], outside: zero | keeps its last value from t = 5",
                "at: [0, 4, 5, 10], values: [0, 0, 9, 0], between: spline | falls below 0"
            })
    void warnsOfWhatIsProbablyNotMeant(String keys, String message) {
        assertThat(SweepReader.parse("test", sweep(keys)).warnings())
                .singleElement()
                .asString()
                .contains(message);
    }

    private static String sweep(String keys) {
        return "model: {compartments: {X: 0}, parameters: {k: 1}, inputs: {u: {" + keys
                + "}}, equations: {X: u}, events: [{at: 1, set: {k: 2}}]}\ntime: {end: 10}";
    }
}
