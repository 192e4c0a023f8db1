package dev.horde.simulation.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.Slow;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks Sobol sensitivity indices against closed forms. */
class SobolIndicesTest {
    /** A model without dynamics, so that a metric is only a function of the parameters. */
    private static final String CONSTANT_MODEL =
            "time: {end: 1, at: [1]}\nmodel: {compartments: {X: 1}, parameters: {a: 0, b: 0, c: 0}}\n";

    /** Returns the position, among the result values, of a Sobol index of this variable. */
    private static int position(SweepFixture run, ResultKind kind, String variable, String factor) {
        List<ResultBlock> blocks = run.sweep().layout(0).blocks(kind).stream()
                .filter(block -> block.name().equals(variable) && block.factor().equals(factor))
                .toList();
        assertThat(blocks).hasSize(1);
        return blocks.get(0).first();
    }

    /** The tolerance is twice the half-width of the 95% interval, which is four standard errors. */
    private static void assertIndex(SweepFixture run, ResultKind kind, String factor, double expected) {
        int position = position(run, kind, "f", factor);
        double index = run.get(position, Measure.MEAN);
        double margin = ConfidenceInterval.of(run.statistics(), position).upper() - index;
        assertThat(margin).isLessThan(0.03);
        assertThat(index).as("%s of %s", kind, factor).isCloseTo(expected, within(2 * margin + 1e-12));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e7})
    void theIshigamiFunctionHasItsKnownIndicesEvenWithALargeMean(double mean) {
        SweepFixture run = SweepFixture.of(CONSTANT_MODEL + """
                uncertain: {a: 'uniform(-pi, pi)', b: 'uniform(-pi, pi)', c: 'uniform(-pi, pi)'}
                members: 40000
                sensitivity: true
                quantiles: [0.5]
                metrics: {f: %s + sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)}
                """.formatted(mean));
        double varianceA = Math.pow(1 + 0.1 * Math.pow(Math.PI, 4) / 5, 2) / 2;
        double varianceB = 49 / 8.0;
        double interaction = 0.01 * Math.pow(Math.PI, 8) * (1 / 18.0 - 1 / 50.0);
        double variance = varianceA + varianceB + interaction;
        assertIndex(run, ResultKind.FIRST_ORDER, "a", varianceA / variance);
        assertIndex(run, ResultKind.FIRST_ORDER, "b", varianceB / variance);
        assertIndex(run, ResultKind.FIRST_ORDER, "c", 0);
        assertIndex(run, ResultKind.TOTAL_EFFECT, "a", (varianceA + interaction) / variance);
        assertIndex(run, ResultKind.TOTAL_EFFECT, "b", varianceB / variance);
        assertIndex(run, ResultKind.TOTAL_EFFECT, "c", interaction / variance);
    }

    @Test
    void sobolsGFunctionHasItsKnownIndices() {
        SweepFixture run = SweepFixture.of(CONSTANT_MODEL + """
                uncertain: {a: 'uniform(0, 1)', b: 'uniform(0, 1)', c: 'uniform(0, 1)'}
                members: 40000
                sensitivity: true
                metrics: {f: abs(4 * a - 2) * (abs(4 * b - 2) + 1) / 2 * (abs(4 * c - 2) + 9) / 10}
                """);
        double[] variances = {1 / 3.0, 1 / 12.0, 1 / 300.0};
        double product = (1 + variances[0]) * (1 + variances[1]) * (1 + variances[2]);
        for (int i = 0; i < 3; i++) {
            String factor = "abc".substring(i, i + 1);
            assertIndex(run, ResultKind.FIRST_ORDER, factor, variances[i] / (product - 1));
            assertIndex(
                    run, ResultKind.TOTAL_EFFECT, factor, variances[i] * product / (1 + variances[i]) / (product - 1));
        }
    }

    @Test
    @Slow
    void confidenceIntervalsHaveTheirNominalCoverage() {
        int covered = 0;
        for (int seed = 0; seed < 100; seed++) {
            SweepFixture run = SweepFixture.of(CONSTANT_MODEL + """
                    uncertain: {a: 'normal(0, 1)', b: 'normal(0, 2)'}
                    members: 1000
                    sensitivity: [a]
                    metrics: {f: a + b}
                    seed: %d
                    """.formatted(seed));
            assertThat(run.statistics().failed()).isZero();
            ConfidenceInterval interval =
                    ConfidenceInterval.of(run.statistics(), position(run, ResultKind.TOTAL_EFFECT, "f", "a"));
            covered += interval.lower() < 0.2 && 0.2 < interval.upper() ? 1 : 0;
        }
        // Binomial(100, 0.95) falls below 87 once in 2,000 times, and is 100 once in 170.
        assertThat(covered).isBetween(87, 99);
    }

    /** A Poisson count whose mean is uniform on 0 to 12 has a variance of 12 from that mean, and 6 from chance. */
    @Test
    void chanceIsAFactorOfAStochasticEngine() {
        SweepFixture run = SweepFixture.of("""
                time: {end: 1, at: [1]}
                model: {compartments: {X: 0}, parameters: {a: 0}, flows: {birth: -> X @ a}}
                engine: ssa
                uncertain: {a: 'uniform(0, 12)'}
                members: 40000
                sensitivity: true
                metrics: {f: final(X)}
                """);
        assertIndex(run, ResultKind.FIRST_ORDER, "a", 2 / 3.0);
        assertIndex(run, ResultKind.TOTAL_EFFECT, "(chance)", 1 / 3.0);
    }

    @Test
    void failedMembersAreReportedAndLeftOut() {
        SweepFixture run = SweepFixture.of("""
                time: {end: 1, at: [1]}
                model: {compartments: {X: 1}, parameters: {a: 0}, equations: {X: a * X^2}}
                uncertain: {a: 'uniform(0, 1.1)'}
                members: 300
                sensitivity: true
                """);
        assertThat(run.statistics().failed()).isPositive();
        assertThat(run.statistics().reason()).contains("blew up");
        assertThat(run.statistics().count(position(run, ResultKind.FIRST_ORDER, "X", "a")))
                .isBetween(200, 299);
    }
}
