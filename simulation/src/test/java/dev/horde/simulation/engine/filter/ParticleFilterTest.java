package dev.horde.simulation.engine.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.KalmanFilter;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The log of an unbiased estimate is too low by half its variance, which is far below four standard errors here. */
class ParticleFilterTest {
    private static final String WALK = """
            model:
              compartments: {X: 0}
              equations: {X: 0.3}
              noise: {X: 0.8}
            observe: {y: "normal(X, 0.7)"}
            data: data.csv
            """;

    @TempDir
    Path folder;

    private static void assertLikelihood(SweepFixture result, double expected) {
        result.assertMeanIs(result.index("log_likelihood"), expected);
        assertThat(result.get(result.index("log_likelihood"), ScenarioStatistics.Measure.SE))
                .isBetween(1e-6, 0.1);
    }

    private static double poisson(int count, double mean) {
        return new PoissonDistribution(mean).logProbability(count);
    }

    private static double binomial(int count, int trials, double p) {
        return new BinomialDistribution(trials, p).logProbability(count);
    }

    /** The event makes the breakpoints depend on the state, so that each particle resumes by itself. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"sde; []", "binomial; []", "sde; [{when: X > 1000, set: {X: 0}}]"})
    void aRandomWalkHasTheKalmanFiltersLikelihoodAndForecast(String engine, String events) {
        double[] values = KalmanFilter.simulate(20, 0.3, 0.8, 0.7, new Random(1));
        values[7] = Double.NaN;
        KalmanFilter exact = KalmanFilter.of(values, 0.3, 0.8, 0.7);

        SweepFixture result = DataFixture.run(
                folder,
                WALK.replace("  noise", "  events: " + events + "\n  noise") + """
                        engine: %s
                        %s: {step: 0.5}
                        time: {end: 24, at: [20, 24]}
                        filter: {particles: 2000, paths: 100}
                        members: 2000
                        """.formatted(engine, engine),
                KalmanFilter.table(List.of(values)));

        assertLikelihood(result, exact.logLikelihood());
        assertThat(result.statistics().count(result.index("log_likelihood"))).isEqualTo(20);
        result.assertMeanIs(result.index("X", 20), exact.mean());
        result.assertMeanIs(result.index("y", 24), exact.mean() + 4 * 0.3);
        // The sd of 2,000 normal values has a standard error of 1.6%.
        assertThat(result.sd("X", 20)).isCloseTo(Math.sqrt(exact.variance()), withinPercentage(7));
        assertThat(result.sd("y", 24)).isCloseTo(Math.sqrt(exact.variance() + 4 * 0.64 + 0.49), withinPercentage(7));
        KalmanFilter before = KalmanFilter.of(Arrays.copyOf(values, 19), 0.3, 0.8, 0.7);
        assertThat(DataFixture.of(result, ResultKind.PREDICTED, "y")[18]).isCloseTo(before.mean() + 0.3, within(0.03));
        assertThat(DataFixture.of(result, ResultKind.PREDICTED_SD, "y")[18])
                .isCloseTo(Math.sqrt(before.variance() + 0.64 + 0.49), within(0.03));
    }

    @Test
    void aPathIsDrawnGivenTheLaterDataTooWhileChildlessAncestorsAreDropped() {
        SweepFixture result = DataFixture.run(
                folder,
                WALK
                        + "engine: sde\nsde: {step: 1}\ntime: {end: 400, every: 1}\nfilter: {particles: 4000, paths: 50}\nmembers: 200",
                KalmanFilter.table(List.of(IntStream.rangeClosed(1, 400)
                        .mapToDouble(t -> t % 10 == 0 ? 0.5 * t : Double.NaN)
                        .toArray())));

        // Halfway between two observations, the smoothed mean of a random walk is halfway between their lines' values.
        // Its sd is 1.35, and there are at least four independent paths.
        for (int time : new int[] {55, 205, 385}) {
            assertThat(result.mean("X", time)).isCloseTo(0.5 * time, within(4 * 1.35 / 2));
            assertThat(result.sd("X", time)).isLessThan(3);
        }
    }

    @Test
    void theEffectiveSampleSizeIsThatOfTheWeights() {
        SweepFixture result = DataFixture.run(
                folder,
                WALK + "engine: sde\nsde: {step: 1}\ntime: {end: 1}\nfilter: {particles: 2000}\nmembers: 4",
                "time,y\n1,0.3");

        // With a prior variance P and an error variance R, the share at the mean is sqrt(R (R + 2 P)) / (R + P).
        assertThat(DataFixture.of(result, ResultKind.ESS, "y")[0])
                .isCloseTo(2000 * Math.sqrt(0.49 * (0.49 + 1.28)) / 1.13, withinPercentage(2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssa", "tau-leap", "binomial"})
    void eachSeriesCountsItsIncidenceSinceItsOwnPreviousRow(String engine) {
        SweepFixture result = DataFixture.run(
                folder, """
                model:
                  compartments: {A: 0, B: 0}
                  inputs: {rate: {at: [0, 2.5], values: [40, 80]}}
                  flows: {a: -> A @ rate, b: -> B @ 6}
                observe:
                  ya: binomial(incidence(a), 0.1)
                  yb: binomial(incidence(b), 0.5)
                data: {file: data.csv, columns: {ya: {value: y, where: {of: a}}, yb: {value: y, where: {of: b}}}}
                engine: %s
                binomial: {step: 0.5}
                time: {end: 6, every: 6}
                members: 16
                """.formatted(engine), "of,time,y\na,1,5\na,2,NA\na,3,7\na,5,14\nb,2.2,6\nb,5,9\n");

        assertLikelihood(result, poisson(5, 4) + poisson(7, 6) + poisson(14, 16) + poisson(6, 6.6) + poisson(9, 8.4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssa", "binomial"})
    void thoseWithADurationKeepTheirTimesOfLeavingWhenTheyAreResampled(String engine) {
        SweepFixture result = DataFixture.run(
                folder,
                """
                model:
                  strata: {ward: 2}
                  compartments: {"H[ward]": 0}
                  flows:
                    admit[ward]: -> H[ward] @ 3
                    leave[ward]: H[ward] -> after 2
                observe:
                  came[ward]: binomial(incidence(admit[ward]), 1)
                  went[ward]: binomial(incidence(leave[ward]), 0.6)
                data: data.csv
                engine: %s
                binomial: {step: 1}
                time: {end: 4, every: 4}
                members: 16
                """.formatted(engine),
                "ward,time,came,went\n1,1,5,0\n1,2,1,0\n1,3,,4\n1,4,,0\n2,1,2,0\n2,2,4,0\n2,3,,1\n2,4,,4");

        assertLikelihood(
                result,
                poisson(5, 3)
                        + poisson(1, 3)
                        + binomial(4, 5, 0.6)
                        + binomial(0, 1, 0.6)
                        + poisson(2, 3)
                        + poisson(4, 3)
                        + binomial(1, 2, 0.6)
                        + binomial(4, 4, 0.6));
    }

    @Test
    void aPendingEventAndTheMetricsSoFarBelongToTheirParticle() {
        SweepFixture result = DataFixture.run(folder, """
                model:
                  compartments: {X: 0}
                  parameters: {alarm: 0}
                  flows: {arrive: -> X @ 1}
                  events: [{when: X >= 1, delay: 2.5, set: {alarm: 1}}]
                observe: {y: "binomial(alarm, 1)"}
                data: data.csv
                engine: ssa
                time: {end: 5, every: 5}
                metrics: {first: first_time(X >= 1)}
                filter: {particles: 500}
                members: 60
                """, "time,y\n1,0\n2,0\n3,0\n4,1");

        // The data say that the first arrival came between 0.5 and 1.5.
        assertLikelihood(result, Math.log(Math.exp(-0.5) - Math.exp(-1.5)));
        result.assertMeanIs(result.index("first"), 1.5 - 1 / Math.expm1(1));
        assertThat(result.get(result.index("first"), ScenarioStatistics.Measure.MIN))
                .isGreaterThan(0.5);
        assertThat(result.get(result.index("first"), ScenarioStatistics.Measure.MAX))
                .isLessThan(1.5);
    }

    @Test
    void particlesInLockstepHaveTheStepsEventsAndMetricsOfASingleMember() {
        String sweep = """
                model:
                  compartments: {X: 1}
                  parameters: {k: 1}
                  inputs: {force: {at: [0, 1.3, 2.9, 6], values: [1, 3, 0, 2], between: spline}}
                  equations: {X: force - k * X}
                  events: [{every: 1.7, from: 0, set: {X: X + 1}}, {at: 2, set: {k: X}}]
                engine: sde
                sde: {step: 0.4}
                observe: {y: "normal(X, 1)"}
                time: {end: 6, at: [2, 5, 6]}
                metrics: {top: peak(X), when: peak_time(X), area: integral(X)}
                """;
        SweepFixture single = SweepFixture.of(sweep);

        SweepFixture filtered =
                DataFixture.run(folder, sweep + "data: data.csv\nfilter: {particles: 70}", "time,y\n2,1\n5,2");

        for (String metric : List.of("top", "when", "area")) {
            assertThat(filtered.metric(metric)).isCloseTo(single.metric(metric), within(1e-12));
        }
        assertThat(filtered.mean("X", 6)).isCloseTo(single.mean("X", 6), within(1e-12));
        NormalDistribution normal = new NormalDistribution();
        assertThat(filtered.metric("log_likelihood"))
                .isCloseTo(
                        normal.logDensity(single.mean("X", 2) - 1) + normal.logDensity(single.mean("X", 5) - 2),
                        within(1e-10));
    }

    @Test
    void anObservationThatNoParticleCanExplainIsNamedAndTheFilterGoesOn() {
        SweepFixture result = DataFixture.run(folder, """
                model: {compartments: {X: 10}, flows: {die: X -> @ 0.1 * X}}
                observe: {y: "binomial(X, 1)"}
                data: data.csv
                engine: ssa
                time: {start: 2026-03-01, end: 2026-03-04, every: 1}
                members: 8
                """, "date,y\n2026-03-02,9\n2026-03-03,12\n2026-03-04,7");

        assertThat(result.statistics().warnings()).singleElement().satisfies(warning -> {
            assertThat(warning.detail()).startsWith("No particle can explain y = 12 at 2026-03-03");
            assertThat(warning.members()).isEqualTo(8);
        });
        assertThat(result.metric("log_likelihood")).isEqualTo(Double.NEGATIVE_INFINITY);
        assertThat(result.mean("X", 3)).isEqualTo(7);
        assertThat(DataFixture.of(result, ResultKind.LOG_LIKELIHOOD, "y")[2])
                .isCloseTo(binomial(7, 9, Math.exp(-0.2)), within(0.1));
    }

    @Test
    void aParticleThatFailsHasTheWeightZero() {
        SweepFixture result = DataFixture.run(folder, """
                model: {compartments: {X: 0, Y: 0}, flows: {arrive: -> X @ 1, other: -> Y @ 1.5 - X}}
                observe: {y: "binomial(0, 1)"}
                data: data.csv
                engine: ssa
                time: {end: 1, every: 1}
                members: 16
                """, "time,y\n1,0");

        assertLikelihood(result, Math.log(2) - 1);
        assertThat(result.statistics().warnings())
                .singleElement()
                .satisfies(warning -> assertThat(warning.detail()).contains("the rate of other"));
    }

    @Test
    void argumentsThatAreInvalidForEveryParticleFailTheMember() {
        SweepFixture result = DataFixture.run(
                folder, WALK.replace("0.7", "-1") + "engine: sde\nsde: {step: 1}\ntime: {end: 1}", "time,y\n1,0");

        assertThat(result.statistics().reason()).contains("y = 0 at t = 1 cannot come from normal(");
    }

    @Test
    void aMemberDoesNotDependOnTheMembersThatItsThreadRanBefore() {
        String sweep = WALK
                + "engine: sde\nsde: {step: 1}\ntime: {end: 4, every: 1}\nfilter: {particles: 50, paths: 3}\nmembers: 12\nkeep: {trajectories: all}";
        Sweep read = DataFixture.read(folder, sweep, "time,y\n1,0\n2,1");

        List<List<double[]>> trajectories = IntStream.of(1, 4)
                .mapToObj(
                        threads -> SweepFixture.of(read, threads).statistics().retained().trajectories().rows().stream()
                                .map(RankedMembers.Row::values)
                                .toList())
                .toList();

        assertThat(trajectories.get(0)).hasSize(12).containsExactlyElementsOf(trajectories.get(1));
    }
}
