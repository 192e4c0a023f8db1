package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncidenceTest {
    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void countsWhatWentThroughSinceThePreviousOutput(String engine) {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 500}
                  flows: {decay: X -> @ 0.5 * X}
                space: {size: [10]}
                pde: {cells: [4]}
                agents: {step: 0.5}
                time: {end: 3, at: [0, 1, 3]}
                outputs:
                  new: incidence(decay)
                  before: X + incidence(decay)
                members: 300
                engine:\s""" + engine);
        assertThat(run.mean("new", 0)).isZero();
        assertThat(run.mean("before", 1)).isCloseTo(500, within(1e-9));
        // This is four standard errors of the binomial count.
        assertThat(run.mean("new", 3))
                .isCloseTo(500 * (Math.exp(-0.5) - Math.exp(-1.5)), within(engine.endsWith("de") ? 0.05 : 2.6));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 900})
    void metricsOfAnIncidenceAreTakenOverTheOutputTimes(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d}
                  compartments: {"C[town]": 0}
                  flows: {"onset[town]": "-> C[town] @ town * t * (10 - t)"}
                time: {end: 10, every: 2}
                outputs:
                  new[town]: incidence(onset[town])
                metrics:
                  top[town]: peak(new[town])
                  when: peak_time(incidence(onset))
                  above: first_time(new[1] > 40)
                  never: first_time(new[1] > 100)
                  last: final(new[2])
                """.formatted(towns));
        assertThat(run.metric("top[3]")).isCloseTo(3 * (100 - 152.0 / 3), within(1e-8));
        assertThat(List.of(run.metric("when"), run.metric("above"), run.metric("never")))
                .containsExactly(6.0, 4.0, Double.NaN);
        assertThat(run.metric("last")).isCloseTo(2 * (20 - 8.0 / 3), within(1e-8));
    }

    @Test
    void aSmallIncidenceAfterALargeOneKeepsItsDigits() {
        SweepFixture run = SweepFixture.of(
                "model: {compartments: {X: 1e6}, flows: {decay: X -> @ X}}\ntime: {end: 20, every: 1}\noutputs: [incidence(decay)]");
        assertThat(run.mean("incidence(decay)", 20))
                .isCloseTo(1e6 * (Math.exp(-19) - Math.exp(-20)), withinPercentage(1e-3));
    }

    @Test
    void isRefusedWhereItHasNoValue() {
        String model = "time: {end: 1}\nmodel: {compartments: {X: 1}, flows: {decay: X -> @ %s}}\n";
        assertThat(invalidInput(model.formatted("incidence(decay)")))
                .hasMessageContaining("only in outputs, metrics and observations");
        assertThat(invalidInput(model.formatted("X") + "metrics: {a: integral(incidence(decay))}"))
                .hasMessageContaining("has no integral");
    }

    @Test
    void aFactorOfZeroDoesNotChangeWhenAMetricIsTaken() {
        SweepFixture run = SweepFixture.of("""
          model: {compartments: {X: 1}, parameters: {share: 0}, flows: {decay: X -> @ X}}
          time: {end: 4, every: 2}
          outputs: {none: share * incidence(decay) + X}
          metrics: {top: peak(share * incidence(decay) + t * X)}
          """);
        assertThat(run.metric("top")).isCloseTo(2 * Math.exp(-2), within(1e-7));
    }
}
