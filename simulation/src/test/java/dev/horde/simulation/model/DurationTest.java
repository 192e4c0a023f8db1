package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationTest {
    private static final String SETTINGS = """
            space: {size: [10]}
            binomial: {step: 0.25}
            sde: {step: 0.002}
            agents: {step: 0.25}
            """;

    private static String sweep(String engine, String model, String rest) {
        return "model: {" + model + "}\nengine: " + engine + "\n" + SETTINGS + rest;
    }

    /** A random engine may be off by four standard errors. */
    private static void assertMean(SweepFixture run, String output, double time, double expected) {
        double error = run.get(run.index(output, time), ScenarioStatistics.Measure.SE);
        assertThat(run.mean(output, time))
                .as(output + " at " + time)
                .isCloseTo(expected, within(4 * error + 1e-7 * Math.max(1, expected)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "binomial", "agents"})
    void thoseAtTheStartAndThoseAnEventAddsLeaveTogetherUnlessTakenFirst(String engine) {
        SweepFixture run = SweepFixture.of(
                sweep(
                        engine,
                        """
                compartments: {A: 200, B: 0, C: 0, D: 0},
                  flows: {first: A -> B after 2, second: B -> C after 3, death: A -> D @ 0.1 * A},
                  events: [{at: 1.1, set: {A: A + 100}}, {at: 2.5, set: {B: B - 50}}]""",
                        "time: {end: 7, at: [1.9, 2, 3.05, 3.1, 5, 6.1]}\noutputs: [B, C, new: incidence(first)]\nmembers: 400"));
        double survival = Math.exp(-0.2);
        assertMean(run, "B", 1.9, 0);
        assertMean(run, "B", 2, 200 * survival);
        assertMean(run, "new", 3.05, 0);
        assertMean(run, "new", 3.1, 100 * survival);
        assertMean(run, "C", 5, 200 * survival - 50);
        assertMean(run, "C", 6.1, 300 * survival - 50);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "binomial", "agents"})
    void anEventRemovesFromAllCohortsAlike(String engine) {
        SweepFixture run = SweepFixture.of(sweep(
                engine,
                "compartments: {A: 30, B: 0}, flows: {leave: A -> B after 2}, events: [{at: 1, set: {A: A + 70}}, {at: 1.5, set: {A: 40}}]",
                "time: {end: 3, at: [2, 3]}\nmembers: 4000"));
        assertMean(run, "B", 2, 12);
        assertMean(run, "B", 3, 40);
        // The count is hypergeometric.
        assertThat(run.sd("B", 2))
                .isCloseTo(engine.equals("ode") ? 0 : Math.sqrt(40 * 0.21 * 60 / 99), withinPercentage(5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "binomial", "agents"})
    void theNumberOfErlangStagesCanBeSwept(String engine) {
        SweepFixture run = SweepFixture.of(sweep(
                engine,
                "compartments: {A: 300, B: 0}, parameters: {k: 2}, flows: {leave: \"A -> B after erlang(k, 4)\", death: A -> @ 0.1 * A}",
                "time: {end: 3, at: [3]}\nsweep: {k: [1, 3, 8]}\nmembers: 200"));
        List<Integer> stages = List.of(1, 3, 8);
        for (int i = 0; i < stages.size(); i++) {
            assertMean(
                    run.inScenario(i),
                    "A",
                    3,
                    300
                            * Math.exp(-0.3)
                            * (1
                                    - new GammaDistribution(null, stages.get(i), 4.0 / stages.get(i))
                                            .cumulativeProbability(3)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssa", "binomial", "agents"})
    void anyDistributionServesAndTheShortestDurationDecides(String engine) {
        SweepFixture run = SweepFixture.of(sweep(
                engine,
                "compartments: {A: 300, B: 0, C: 0}, flows: {recover: \"A -> B after lognormal(1, 0.5)\", discharge: A -> C after 3}",
                "time: {end: 4, at: [2, 4]}\nmembers: 400"));
        LogNormalDistribution stay = new LogNormalDistribution(null, 1, 0.5);
        assertMean(run, "B", 2, 300 * stay.cumulativeProbability(2));
        assertMean(run, "C", 4, 300 * (1 - stay.cumulativeProbability(3)));
    }

    /**
     * The shares are closed forms in continuous time, and the step is as long as the mean stay or the whole difference.
     */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "after uniform(0.16, 0.19) | after uniform(0.11, 0.14) | 0",
                "after 0.25 | after uniform(0.01, 0.24) | 0",
                "after uniform(0, 0.2) | after uniform(0, 0.4) | 0.75",
                "after erlang(1, 0.25) | @ 4 * A | 0.5",
                "after choice(0, 0.1) | @ 4 * A | 0.8351600230",
                "after choice(0.25, 0.5, 0.75) | after 0.5 | 0.6666666667",
                "after choice(0, 0.1) | after choice(0, 0.1) | 0.75"
            })
    void exitsWithinOneStepCompeteAsInContinuousTime(String first, String second, double share) {
        for (String engine : List.of("binomial", "agents")) {
            assertMean(
                    SweepFixture.of(sweep(
                            engine,
                            "compartments: {A: 4000, B: 0, C: 0}, flows: {b: \"A -> B " + first + "\", c: \"A -> C "
                                    + second + "\"}",
                            "time: {end: 3, at: [3]}\nmembers: 50")),
                    "B",
                    3,
                    4000 * share);
        }
    }

    @ParameterizedTest
    @CsvSource({"6.1, 3.3", "3, 4.1", "4, 3.3", "5, 4.7", "7, 4.1"})
    void nobodyRemainsOneDurationAfterTheLastInfection(double pause, double stay) {
        SweepFixture run = SweepFixture.of("""
          model:
            compartments: {S: 999990, I: 10}
            flows:
              infection: S -> I @ if(t >= %s and t < 26, 0, 0.9) * S * I / 1e6
              recovery: I -> after %s
          time: {end: 200, at: [20, 200]}
          """.formatted(pause, stay));
        assertThat(run.mean("I", 20)).isZero();
        assertThat(run.mean("S", 200)).isCloseTo(run.mean("S", 20), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"max_steps: 20000", "method: rk4, step: 0.07"})
    void groupsWithUnrelatedDurationsNeedFewSteps(String settings) {
        String sweep = """
          model:
            strata: {g: 6}
            compartments: {"S[g]": 9990, "E[g]": 0, "I[g]": 10}
            flows:
              infection[g]: S[g] -> E[g] @ 0.44 * S[g] * sum(I) / 60000
              onset[g]: E[g] -> I[g] after 2.13 + sqrt(g) / 3
              recovery[g]: I[g] -> after 4 + log(g)
          time: {end: 400, at: [400]}
          outputs: [S]
          """;
        double days =
                IntStream.rangeClosed(1, 6).mapToDouble(g -> 4 + Math.log(g)).sum();
        double left = new BrentSolver(1e-12)
                .solve(100, s -> s - 9990 * Math.exp(-0.44 * days * (10000 - s) / 60000), 0, 9000);
        assertThat(SweepFixture.of(sweep + "ode: {" + settings + "}").mean("S", 400))
                .isCloseTo(6 * left, within(0.01));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ode | 3 | 4",
                "ode | 400 | 4",
                "ode | 400 | erlang(age, 4)",
                "ssa | 400 | 4",
                "ssa | 400 | erlang(age, 4)",
                "sde | 400 | erlang(age, 4)"
            })
    void aWardInEachGroupFillsAsItsSurvivalSays(String engine, int towns, String duration) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d, age: 2}
                  compartments: {"H[town, age]": 0, Home: 0}
                  flows:
                    admit[town, age]: -> H[town, age] @ 40 * age
                    leave[town, age]: H[town, age] -> Home after %s
                    die[town, age]: H[town, age] -> @ 0.1 * H[town, age]
                engine: %s
                sde: {step: 0.01, demographic: false}
                time: {end: 6, at: [6]}
                outputs: {old: "sum(a in town, H[a, 2])"}
                members: 6
                """.formatted(towns, duration, engine));
        assertThat(run.sweep().experiment().model().keepsArrays()).isEqualTo(towns > 3);
        double stay = duration.equals("4")
                ? -Math.expm1(-0.4) / 0.1
                : -Math.expm1(-3.6) / 0.6 + 0.5 * (1 - 4.6 * Math.exp(-3.6)) / 0.36;
        double expected = 80 * towns * stay;
        assertThat(run.mean("old", 6))
                .isCloseTo(expected, within(engine.equals("ode") ? 1e-7 * expected : 4 * Math.sqrt(expected / 6)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "binomial"})
    void ageingByDurationEndsAtTheLastGroup(String engine) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: 500, age: 3}
                  compartments: {"S[town, age]": age}
                  flows: {"ageing[town, age]": "S[town, age] -> S[town, age + 1] after age"}
                binomial: {step: 0.5}
                time: {end: 9, at: [1, 2, 9]}
                engine:\s""" + engine);
        assertThat(List.of(run.mean("S[7,2]", 1), run.mean("S[7,3]", 2), run.mean("S[7,3]", 9)))
                .containsExactly(3.0, 5.0, 6.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"4", "erlang(5, 4)"})
    void theFinalSizeDependsOnlyOnTheMeanDuration(String duration) {
        SweepFixture run = SweepFixture.of(sweep(
                "ode",
                "compartments: {S: 990, I: 10, R: 0}, flows: {infection: S -> I @ 0.5 * S * I / 1000, recovery: \"I -> R after "
                        + duration + "\"}",
                "time: {end: 300, at: [300]}"));
        double size = new BrentSolver(1e-12).solve(100, r -> 1000 - r - 990 * Math.exp(-2 * r / 1000), 100, 1000);
        assertThat(run.mean("R", 300)).isCloseTo(size, within(1e-4));
        assertThat(run.statistics().warnings()).isEmpty();
    }

    /** In the long run I decays at the root r of the characteristic equation 1 = b (1 - exp(-4 r)) / r. */
    @ParameterizedTest
    @ValueSource(strings = {"{}", "{method: rk4, step: 0.03}"})
    void aFixedDurationKeepsItsDigitsAsItsCompartmentEmpties(String settings) {
        SweepFixture run = SweepFixture.of(sweep(
                "ode",
                "compartments: {I: 1e6}, flows: {infection: -> I @ 0.1 * I, recovery: I -> after 4}",
                "time: {end: 100, at: [90, 100]}\node: " + settings));
        double rate = new BrentSolver(1e-12).solve(100, r -> 0.1 * -Math.expm1(-4 * r) / r - 1, -2, -0.01);
        assertThat(run.mean("I", 100)).isLessThan(1e-10);
        assertThat(Math.log(run.mean("I", 100) / run.mean("I", 90)) / 10).isCloseTo(rate, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ode | A -> B after gamma(4, 0.5) | the nearest that it can is erlang(4, 2)",
                "tau-leap | A -> B after 4 | the nearest that it can is erlang(20, 4)",
                "sde | A -> B after 4 | sde cannot carry out the duration of 'leave' exactly",
                "pde | A -> B after 4 | pde cannot carry out the duration",
                "binomial | A -> B after 4.1 | the nearest that it can is 4;",
                "agents | A -> B after 4.2 | the nearest that it can is 4.25;",
                "ssa | A -> B after 0 | a length above 0",
                "ssa | A -> B after erlang(2.5, 4) | a whole number of stages",
                "ssa | A -> B after uniform(-1, 4) | times that are at least 0",
                "ssa | A -> B after t | parameters only",
                "ssa | A + B -> after 4 | one individual from one compartment",
                "ssa | A -> B @ delay(A, 1) | ssa cannot carry out delay()"
            })
    void anEngineRefusesWhatItCannotDoExactly(String engine, String flow, String message) {
        assertThat(invalidInput(sweep(
                        engine, "compartments: {A: 1, B: 0}, flows: {leave: \"" + flow + "\"}", "time: {end: 1}")))
                .hasMessageContaining(message);
    }

    @Test
    void aCompartmentMayStillBeCalledAfter() {
        assertMean(
                SweepFixture.of(
                        sweep("ode", "compartments: {A: 1, after: 0}, flows: {a: A -> after @ A}", "time: {end: 1}")),
                "after",
                1,
                -Math.expm1(-1));
    }
}
