package dev.horde.simulation.engine.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OdeTest {
    /** A non-linear, time-dependent equation whose solution is y = 1 / (1 + t^2). */
    private static final String BELL = "model: {compartments: {y: 1}, equations: {y: -2 * t * y^2}}\n";

    @ParameterizedTest
    @CsvSource({
        "euler, step, 1",
        "rk4, step, 4",
        "rodas4, 'rtol: 0.1, atol: 1, max_step', 4",
        "tsit5, 'rtol: 0.1, atol: 1, max_step', 5"
    })
    void convergesAtItsOrder(String method, String key, double order) {
        DoubleUnaryOperator error = step -> Math.abs(SweepFixture.of(BELL + "time: {end: 6, every: 2}\node: {method: "
                                + method + ", " + key + ": " + step + "}")
                        .mean("y", 2)
                - 0.2);
        assertThat(Math.log(error.applyAsDouble(0.05) / error.applyAsDouble(0.025)) / Math.log(2))
                .isBetween(order - 0.3, order + 1.2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"tsit5", "rodas4", "rk4, step: 0.01"})
    void denseOutputIsAsGoodAsTheSteps(String method) {
        SweepFixture result = SweepFixture.of(BELL + "time: {end: 3, every: 0.007}\node: {method: " + method + "}");
        result.sweep()
                .experiment()
                .times()
                .outputs()
                .forEach(t -> assertThat(result.mean("y", t)).isCloseTo(1 / (1 + t * t), within(1e-7)));
    }

    @Property(tries = 20, seed = "1")
    void agreesWithCommonsMath(
            @ForAll @DoubleRange(min = 0.2, max = 2) double a,
            @ForAll @DoubleRange(min = 0.5, max = 1.5) double power) {
        double[] y = {2, 1};
        new DormandPrince853Integrator(1e-12, 1, 1e-13, 1e-13)
                .integrate(
                        new FirstOrderDifferentialEquations() {
                            @Override
                            public int getDimension() {
                                return 2;
                            }

                            @Override
                            public void computeDerivatives(double t, double[] u, double[] derivatives) {
                                double eaten = Math.pow(u[0], power) * u[1] / (1 + u[0]);
                                derivatives[0] = a * u[0] * Math.exp(-u[0] / 5) * (1 + Math.sin(t) / 2) - eaten;
                                derivatives[1] = eaten - 0.6 * u[1];
                            }
                        },
                        0,
                        y,
                        3,
                        y);
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {H: 2, P: 1}
                  flows:
                    birth: -> H @ %s * H * exp(-H / 5) * (1 + sin(t) / 2)
                    meal: H -> P @ H^%s * P / (1 + H)
                    death: P -> @ 0.6 * P
                time: {end: 3}
                """.formatted(a, power));
        assertThat(new double[] {result.mean("H", 3), result.mean("P", 3)}).containsExactly(y, within(1e-6));
    }

    /** Robertson's problem at t = 1e11, from the Test Set for IVP Solvers (Mazzia and Magherini). */
    @Test
    void switchesToTheStiffMethodAutomatically() {
        String robertson = """
                model:
                  compartments: {A: 1, B: 0, C: 0}
                  flows: {a: A -> B @ 0.04 * A, b: 2 B -> B + C @ 3e7 * B^2, c: B + C -> A + C @ 1e4 * B * C}
                time: {end: 1e11, at: [1e11]}
                ode: {atol: 1e-20, max_steps: 20000, method: %s}
                """;
        assertThat(SweepFixture.of(robertson.formatted("auto")).mean("A", 1e11))
                .isCloseTo(0.2083340149701255e-7, withinPercentage(1e-3));
        assertThat(SweepFixture.of(robertson.formatted("tsit5")).statistics().reason())
                .contains("out of steps");
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "rodas4"})
    void locatesEachBounce(String method) {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {h: 1, v: 0, bounces: 0}
                  equations: {h: v, v: -2}
                  events: [{when: h < 0, set: {v: -v / 2, bounces: bounces + 1}}]
                time: {end: 2.6, at: [1.5, 2.6]}
                metrics: {second: first_time(bounces == 2), fastest: peak(-v)}
                ode: {method: %s}
                """.formatted(method));
        assertThat(result.mean("h", 1.5)).isCloseTo(0.25, within(1e-9));
        assertThat(result.mean("bounces", 2.6)).isEqualTo(3);
        assertThat(result.metric("second")).isCloseTo(2, within(1e-9));
        assertThat(result.metric("fastest")).isCloseTo(2, within(1e-9));
    }

    @Test
    void findsAConditionThatHoldsOnlyInsideOneStep() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {x: 0}, equations: {x: 2 * (3.3 - t)}}
                time: {end: 100, every: 100}
                metrics: {first: first_time(x > 10.8899), top: peak(x), when: peak_time(x), \
                never: first_time(x > 11), late: first_time(x > 11) > 50}
                """);
        assertThat(result.metric("first")).isCloseTo(3.29, within(1e-8));
        assertThat(result.metric("top")).isCloseTo(10.89, within(1e-10));
        assertThat(result.metric("when")).isCloseTo(3.3, within(1e-8));
        assertThat(result.statistics().count(result.index("never"))).isZero();
        assertThat(result.metric("late")).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            if(500 < t < 500.001, 1000, 0)                 | 1
            abs(t - 700) < 0.0005                          | 0.001
            mod(t, 7) < 0.01                               | 1.43
            floor(t / 100) == 3                            | 100
            t * t - 1000 * t + 249999.99 < 0               | 0.2
            sin(t) > 0.99999                               | 1.4221404189
            max(0, 1 - 100 * abs(t - 333))                 | 0.01
            pulse(400, 0.001) / sqrt(2 * pi)               | 0.001
            pulse(850, 0.01, 100) / sqrt(2 * pi)           | 0.02
            pulse(100, 3, 2) * (400 < t < 410)             | 37.5994241195
            t > 900 + clock / 1e6 and t < 900.01 + clock / 1e6 | 0.01000001
            """)
    void doesNotStepOverAShortInput(String rate, double area) {
        SweepFixture result =
                SweepFixture.of("model:\n  compartments: {u: 0, clock: 0}\n  equations:\n    clock: 1\n    u: " + rate
                        + "\ntime: {end: 1000, every: 1000}");
        assertThat(result.mean("u", 1000)).isCloseTo(area, withinPercentage(1e-3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void anOutputAtAnEventShowsTheStateAfterIt(String engine) {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {A: 4, B: 1, C: 0}
                  parameters: {day: 0.3, k: 0}
                  events:
                    - {at: [0, day, 1], set: {A: B, B: A}}
                    - {when: A > 3, once: true, set: {k: k + 1, C: 7}}
                engine: %s
                space: {size: [1, 1]}
                pde: {cells: 2}
                agents: {step: 0.25}
                time: {end: 1, every: 0.1}
                outputs: [A, C, k]
                metrics: {area: integral(A)}
                """.formatted(engine));
        assertThat(DoubleStream.of(0, 0.2, 0.3, 0.9, 1)
                        .map(t -> result.mean("A", t))
                        .toArray())
                .containsExactly(1, 1, 4, 4, 1);
        assertThat(result.mean("k", 1)).isEqualTo(1);
        assertThat(result.mean("C", 0)).isEqualTo(7);
        assertThat(result.metric("area")).isCloseTo(3.1, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa"})
    void metricsDoNotDependOnTheOutputTimes(String engine) {
        DoubleFunction<List<Double>> metrics = every -> {
            SweepFixture result = SweepFixture.of("""
                    model: {compartments: {S: 99, I: 5}, flows: {a: S -> I @ S * I / 50, b: I -> @ I / 2}}
                    engine: %s
                    time: {end: 20, every: %s}
                    members: 50
                    metrics: {a: peak(I), b: integral(I), c: first_time(S < 50), d: final(cumulative(b))}
                    """.formatted(engine, every));
            return Stream.of("a", "b", "c", "d").map(result::metric).toList();
        };
        assertThat(metrics.apply(20)).isEqualTo(metrics.apply(0.01));
    }

    @Test
    void aRootOfAStateThatReachesZeroStaysDefined() {
        SweepFixture result = SweepFixture.of(
                "model: {compartments: {X: 1, Y: 1}, equations: {X: -sqrt(X), Y: -Y^0.3}}\ntime: {end: 5, every: 1}");
        assertThat(result.mean("X", 1)).isCloseTo(0.25, within(1e-7));
        assertThat(result.mean("Y", 5)).isCloseTo(0, within(1e-6));
    }

    @Test
    void passesADiscontinuityInARateAtATightTolerance() {
        SweepFixture result =
                SweepFixture.of("model: {compartments: {X: 0, Y: 0}, equations: {X: 1, Y: 1e6 * (X > 100)}}\n"
                        + "time: {end: 101, at: [101]}\node: {atol: 1e-14}");
        assertThat(result.mean("Y", 101)).isCloseTo(1e6, within(1e-2));
    }

    @ParameterizedTest
    @CsvSource({
        "X^2, blew up: at t = 1",
        "exp(X), blew up",
        "1000 * X, blew up",
        "log(X - 2), not a number",
        "-1 / X, stalled: at t = 0.5"
    })
    void aFailedMemberIsCountedWithItsReason(String rate, String reason) {
        ScenarioStatistics statistics = SweepFixture.of(
                        "model:\n  compartments: {X: 1}\n  equations:\n    X: " + rate + "\ntime: {end: 2}")
                .statistics();
        assertThat(statistics.failed()).isEqualTo(1);
        assertThat(statistics.reason()).contains(reason, "X");
    }

    @Test
    void failedMembersAreLeftOutAtAllTimes() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {X: a}, parameters: {a: 0}, equations: {X: X^2}}
                uncertain:
                  a: choice(0.1, 1)
                time: {end: 2, every: 2}
                members: 300
                """);
        ScenarioStatistics statistics = result.statistics();
        assertThat(statistics.failed()).isBetween(115, 185);
        assertThat(statistics.count(0)).isEqualTo(300 - statistics.failed());
        assertThat(statistics.get(0, ScenarioStatistics.Measure.MAX)).isEqualTo(0.1);
    }

    @Test
    void eventsThatTriggerEachOtherFailTheMember() {
        String reason = SweepFixture.of("model: {compartments: {X: 1}, events: [{when: X > 0, set: {X: -1}}, "
                        + "{when: X < 0, set: {X: 1}}]}\ntime: {end: 1}")
                .statistics()
                .reason();
        assertThat(reason).contains("event loop");
    }

    @Test
    void aChainOfAThousandCompartmentsGivesPoissonWeights() {
        SweepFixture result = SweepFixture.of("""
                model:
                  strata: {stage: 1000}
                  compartments:
                    X[stage]: stage == 1
                  flows:
                    on[stage]: X[stage] -> X[stage + 1] @ X[stage]
                time: {end: 3, every: 3}
                """);
        assertThat(result.mean("X[5]", 3)).isCloseTo(Math.exp(-3) * 81 / 24, within(1e-7));
    }

    /**
     * The sizes lie on both sides of two limits: above one, a step is compiled in stages, and above the other, stiff
     * members use the scalar stepper.
     */
    @ParameterizedTest
    @ValueSource(ints = {1, 5, 8})
    void stiffAndNonStiffMembersShareLanesWithoutAffectingEachOther(int copies) {
        Sweep sweep = SweepReader.parse("test", """
        model:
          strata: {copy: %d}
          compartments:
            X[copy]: 1
            Y[copy]: 1
          parameters: {k: 1}
          equations:
            X[copy]: -k * (X[copy] - Y[copy]) - Y[copy] / 10
            Y[copy]: -Y[copy] / 10
        time: {end: 20, every: 5}
        uncertain: {k: "loguniform(0.1, 1e7)"}
        ode: {max_steps: 5000}
        metrics: {error: abs(final(X) / %<d - exp(-2)), half: first_time(X < %<d / 2)}
        keep: {members: all}
        members: 200
        """.formatted(copies));
        SweepFixture result = SweepFixture.of(sweep, 2);
        assertThat(result.get(result.index("error"), ScenarioStatistics.Measure.MAX))
                .isLessThan(1e-7);
        assertThat(result.metric("half")).isCloseTo(10 * Math.log(2), within(1e-6));
        assertThat(result.mean("X[1]", 5)).isCloseTo(Math.exp(-0.5), within(1e-7));

        Scenario scenario = sweep.scenario(0);
        PreparedExperiment prepared = PreparedExperiment.of(sweep.definition(), scenario);
        for (int member = 0; member < 200; member += 13) {
            MergeableSummary alone = prepared.ensemble()
                    .run(prepared.preparedEngine().newRunner(), prepared.parameters(scenario), member, 1);
            assertThat(prepared.statistics(alone)
                            .retained()
                            .members()
                            .rows()
                            .get(0)
                            .values())
                    .containsExactly(result.statistics()
                            .retained()
                            .members()
                            .rows()
                            .get(member)
                            .values());
        }
    }
}
