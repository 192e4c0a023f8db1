package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks predictive intervals against known quantiles, and the verdict on their coverage. */
class PredictiveBandTest {
    private static PredictiveBand.Interval around(ObservationDistribution distribution, double mean, double level) {
        return new PredictiveBand(distribution, new double[] {level}, 4000, new RandomStream().start(1, 0, 0))
                .around(new double[] {mean});
    }

    @Test
    void aKnownMeanHasTheQuantilesOfItsNoise() {
        assertThat(around(ObservationDistribution.NORMAL, 10, 2).upper()).isCloseTo(13.92, within(0.01));
        assertThat(around(ObservationDistribution.POISSON, 100, 0)).isEqualTo(new PredictiveBand.Interval(81, 120));
        assertThat(around(ObservationDistribution.POISSON, -1e-9, 0).holds(0)).isTrue();
        PascalDistribution exact = new PascalDistribution(10, 10 / 1010.0);
        PredictiveBand.Interval interval = around(ObservationDistribution.NEGATIVE_BINOMIAL, 1000, 10);
        // Four standard errors of a proportion of 2.5% in 4,000 draws.
        assertThat(exact.cumulativeProbability((int) interval.lower())).isCloseTo(0.025, within(0.01));
        assertThat(exact.cumulativeProbability((int) interval.upper())).isCloseTo(0.975, within(0.01));
    }

    @ParameterizedTest
    @CsvSource({
        "41, 43, 95, false",
        "1, 2, 50, false",
        "35, 43, 81, true",
        "9300, 10000, 93, false",
        "999, 1000, 99, false"
    })
    void onlyACoverageThatIsClearlyTooLowGetsAWarning(int inside, int observations, int percent, boolean warned) {
        PredictiveCoverage coverage = new PredictiveCoverage(inside, observations);
        assertThat(coverage.summary()).endsWith(" observations (" + percent + "%).");
        assertThat(coverage.warning("the data", "").isPresent()).isEqualTo(warned);
    }
}
