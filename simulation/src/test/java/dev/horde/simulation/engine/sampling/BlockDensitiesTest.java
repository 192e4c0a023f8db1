package dev.horde.simulation.engine.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.random.ObservationDistribution;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockDensitiesTest {
    private static double logDensity(ObservationDistribution distribution, double value, double... arguments) {
        double[][] given = BlockDensities.newArguments(1);
        IntStream.range(0, arguments.length).forEach(a -> given[a][0] = arguments[a]);
        double[] result = new double[1];
        new BlockDensities()
                .ofOneValue(distribution, value, BlockDensities.logFactorial(distribution, value), given, 1, result);
        return result[0];
    }

    private static void assertClose(double actual, double expected) {
        assertThat(actual).isCloseTo(expected, within(1e-9 * (1 + Math.abs(expected))));
    }

    @Property(tries = 300, seed = "14")
    void countsMatchCommonsMath(
            @ForAll @IntRange(min = 0, max = 3000) int y,
            @ForAll @IntRange(min = 0, max = 3000) int failures,
            @ForAll @DoubleRange(min = -6, max = 9) double logMean,
            @ForAll @DoubleRange(min = -5, max = 9) double logSize,
            @ForAll @DoubleRange(min = 0.01, max = 0.99) double p) {
        double mean = Math.exp(logMean);
        double size = Math.exp(logSize);
        int n = y + failures + 1;
        assertClose(
                logDensity(ObservationDistribution.POISSON, y, mean), new PoissonDistribution(mean).logProbability(y));
        assertClose(
                logDensity(ObservationDistribution.BINOMIAL, y, n, p),
                new BinomialDistribution(n, p).logProbability(y));
        assertClose(
                logDensity(ObservationDistribution.NEGATIVE_BINOMIAL, y, mean, size),
                -Math.log(y + size)
                        - Beta.logBeta(size, y + 1)
                        - size * Math.log1p(mean / size)
                        - y * Math.log1p(size / mean));
        assertClose(
                logDensity(ObservationDistribution.BETA_BINOMIAL, y, n, p, 1 / (1 + size)),
                CombinatoricsUtils.binomialCoefficientLog(n, y)
                        + Beta.logBeta(y + p * size, n - y + (1 - p) * size)
                        - Beta.logBeta(p * size, (1 - p) * size));
    }

    @Property(tries = 300, seed = "14")
    void normalsMatchCommonsMath(
            @ForAll @IntRange(min = 0, max = 200) int y,
            @ForAll @DoubleRange(min = -20, max = 20) double z,
            @ForAll @DoubleRange(min = 0.2, max = 500) double sd) {
        double mean = y + z * sd;
        assertClose(
                logDensity(ObservationDistribution.NORMAL, y, mean, sd),
                new NormalDistribution(mean, sd).logDensity(y));
        assertClose(
                logDensity(ObservationDistribution.LOGNORMAL, y + 0.1, z, sd),
                new LogNormalDistribution(z, sd).logDensity(y + 0.1));
        double scale = sd * Math.sqrt(2);
        double low = y == 0 ? Double.NEGATIVE_INFINITY : (y - 0.5 - mean) / scale;
        double high = (y + 0.5 - mean) / scale;
        double twice = z > 0 ? Erf.erfc(-high) - Erf.erfc(-low) : Erf.erfc(low) - Erf.erfc(high);
        assertClose(logDensity(ObservationDistribution.ROUNDED_NORMAL, y, mean, sd), Math.log(twice / 2));
    }

    @Test
    void aRoundedNormalKeepsItsLogarithmWhereItsProbabilityUnderflows() {
        // The tail beyond z is exp(-z² / 2) / (z sqrt(2 pi)) (1 - 1 / z² + 3 / z^4 - ...).
        double z = 999.5;
        assertClose(
                logDensity(ObservationDistribution.ROUNDED_NORMAL, 1000, 0, 1),
                -z * z / 2 - Math.log(z * Math.sqrt(2 * Math.PI)) - 1 / (z * z));
    }

    @ParameterizedTest
    @CsvSource({
        "POISSON, 0, 0, 0, 0, 0",
        "POISSON, 1, 0, 0, 0, -Infinity",
        "POISSON, 1, Infinity, 0, 0, NaN",
        "NEGATIVE_BINOMIAL, 0, 0, 3, 0, 0",
        "NEGATIVE_BINOMIAL, 2, 0, 3, 0, -Infinity",
        "NEGATIVE_BINOMIAL, 1, 1, Infinity, 0, -1",
        "NEGATIVE_BINOMIAL, 1, 1, 0, 0, NaN",
        "BINOMIAL, 4, 3, 0.5, 0, -Infinity",
        "BINOMIAL, 3, 3, 1, 0, 0",
        "BINOMIAL, 2, 3, 1, 0, -Infinity",
        "BINOMIAL, 0, 0, 0, 0, 0",
        "BINOMIAL, 1, 3, 1.5, 0, NaN",
        "BETA_BINOMIAL, 2, 2, 0.5, 0, -1.3862943611198906",
        "BETA_BINOMIAL, 7, 7, 0.5, 1, -0.6931471805599453",
        "BETA_BINOMIAL, 0, 7, 0, 0.3, 0",
        "BETA_BINOMIAL, 8, 7, 0.5, 0.3, -Infinity",
        "NORMAL, 1, 2, 0, 0, -Infinity",
        "NORMAL, 1, 2, -1, 0, NaN",
        "LOGNORMAL, 1, -Infinity, 1, 0, -Infinity",
        "ROUNDED_NORMAL, 0, 0, 0, 0, 0",
        "ROUNDED_NORMAL, 0, -5, 0, 0, 0",
        "ROUNDED_NORMAL, 3, 0, 0, 0, -Infinity",
        "ROUNDED_NORMAL, 3, NaN, 1, 0, NaN"
    })
    void theEdgesOfTheArgumentsHaveTheirLimits(
            ObservationDistribution distribution, double y, double a, double b, double c, double expected) {
        assertThat(logDensity(distribution, y, a, b, c)).isCloseTo(expected, within(1e-11));
    }
}
