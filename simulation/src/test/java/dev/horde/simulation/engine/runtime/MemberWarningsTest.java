package dev.horde.simulation.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.statistics.StatisticsCodec;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the warnings of compartments below zero and of events that pile up, and how warnings are counted. */
class MemberWarningsTest {
    private static final String PDE = "engine: pde\nspace: {size: [1]}\npde: {cells: 4}\n";

    private static List<ScenarioWarning> warnings(String yaml) {
        ScenarioStatistics statistics = SweepFixture.of(yaml).statistics();
        assertThat(statistics.reason()).isEmpty();
        assertThat(StatisticsCodec.decode(StatisticsCodec.encode(statistics)).warnings())
                .isEqualTo(statistics.warnings());
        return statistics.warnings();
    }

    private static String doses(String rate) {
        return "model: {compartments: {S: 1000, V: 0}, parameters: {k: 10}, flows: {vaccination: 'S -> V @ " + rate
                + "'}}\n" + "time: {end: 300, at: [300]}\n";
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE, "ode: {method: rodas4}\n", "ode: {method: euler, step: 1}\n"})
    void aCompartmentThatAFlowOverdrawsIsNamedWithTheFlow(String engine) {
        assertThat(warnings(engine + doses("k")))
                .singleElement()
                .extracting(ScenarioWarning::detail)
                .asString()
                .startsWith("S goes below zero: it is -2000 at t = 300.")
                .contains("'vaccination'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE})
    void aCompartmentThatRecoversBeforeTheEndIsStillReported(String engine) {
        assertThat(warnings(engine + doses("20 * cos(2 * pi * t / 1200) * 2 * (150 - t) / 150")))
                .singleElement()
                .extracting(ScenarioWarning::kind)
                .isEqualTo("below zero");
    }

    @ParameterizedTest
    @ValueSource(strings = {"min(k, 10 * S)", "if(S > 0, k, 0)", "k * S", "30 * sqrt(S)", "if(t < 100, k, 0)"})
    void aCompartmentThatOnlyEmptiesIsNot(String rate) {
        assertThat(warnings(doses(rate))).isEmpty();
        assertThat(warnings(PDE + doses(rate))).isEmpty();
    }

    @Test
    void membersWithANegativeRateAreCountedAcrossBatches() {
        String sweep = doses("k * S")
                + "uncertain: {k: 'uniform(-0.001, 0.003)'}\nmembers: 2000\nmetrics: {negative: k < 0}\n";
        long negative = Math.round(2000 * SweepFixture.of(sweep).metric("negative"));
        for (String more : List.of("", "keep: {members: 1}")) {
            assertThat(warnings(sweep + more)).singleElement().satisfies(warning -> {
                assertThat(warning.detail()).startsWith("V goes below zero").contains("negative rate");
                assertThat((long) warning.members()).isBetween(negative - 1, negative);
            });
        }
    }

    @ParameterizedTest
    @CsvSource({"0.01, 1", "0.5, 1", "0.9, 1", "1, 0"})
    void theBouncesOfABallThatComesToRestPileUp(double restitution, int expected) {
        assertThat(warnings("""
                model:
                  compartments: {h: 10, v: 0}
                  equations: {h: v, v: -9.81}
                  events: [{when: h < 0, set: {v: -%s * v}}]
                time: {end: 60}
                """.formatted(restitution)))
                .hasSize(expected)
                .allMatch(warning -> warning.kind().equals("events pile up"));
    }

    @Test
    void aConditionThatNoMemberMeetsIsAWarning() {
        assertThat(warnings(doses("S") + "given: final(V) > 2000"))
                .singleElement()
                .extracting(ScenarioWarning::kind)
                .isEqualTo("given not met");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE})
    void aSmallStockIsJudgedByItsOwnScale(String engine) {
        for (String start : List.of("20", "1", "0")) {
            assertThat(warnings(engine + """
                    model:
                      compartments: {S: 1e9, I: 10, B: %s}
                      flows: {infection: S -> I @ S * I / 1e10, recovery: I -> @ I / 5, use: B -> @ (%<s + 5) / 100}
                    time: {end: 100}
                    """.formatted(start)))
                    .singleElement()
                    .extracting(ScenarioWarning::detail)
                    .asString()
                    .startsWith("B goes below zero: it is -5 at t = 100.");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE, "ode: {method: rodas4}\n"})
    void aCompartmentThatFillsFromALargeOneAndEmptiesIsNotReported(String engine) {
        assertThat(warnings(engine + """
                model:
                  compartments: {S: 1e9, Q: 0, R: 0}
                  flows: {in: "S -> Q @ 1e7 * pulse(40, 5)", out: "Q -> R @ 1e7 * pulse(54, 5)"}
                time: {end: 200}
                """)).isEmpty();
    }
}
