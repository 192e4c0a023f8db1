package dev.horde.simulation.engine.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.engine.sampling.BlockSampler.Variate;
import dev.horde.simulation.random.CountQuantile;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockSamplerTest {
    private static final int DRAWS = 200_000;

    /** A correct sampler fails one test for 1 seed in 10,000. */
    private static final double LEVEL = 1e-4;

    private static double[] draw(Variate variate, double first, double second, int count) {
        double[] values = new double[3 * count];
        Arrays.fill(values, 0, count, first);
        Arrays.fill(values, count, 2 * count, second);
        BlockSampler sampler = new BlockSampler(1, count);
        sampler.start(0, 7, 0);
        assertThat(sampler.draw(variate, values, List.of(new BlockSampler.Run(0, count, 2 * count, count)), 1))
                .isZero();
        return Arrays.copyOfRange(values, 2 * count, 3 * count);
    }

    /** Pearson's test, with classes that end at the sample's own percentiles and at two points far out in each tail. */
    private static void assertFits(double[] draws, DoubleUnaryOperator distribution) {
        Arrays.sort(draws);
        double[] ends = IntStream.concat(
                        IntStream.of(20, 200, DRAWS - 200, DRAWS - 20),
                        IntStream.range(1, 100).map(i -> i * (DRAWS / 100)))
                .mapToDouble(rank -> draws[rank])
                .filter(end -> end < draws[DRAWS - 1])
                .sorted()
                .distinct()
                .toArray();
        long[] observed = new long[ends.length + 1];
        for (double draw : draws) {
            int found = Arrays.binarySearch(ends, draw);
            observed[found >= 0 ? found : -found - 1]++;
        }
        double[] expected = new double[observed.length];
        Arrays.setAll(
                expected,
                i -> (i == ends.length ? 1 : distribution.applyAsDouble(ends[i]))
                        - (i == 0 ? 0 : distribution.applyAsDouble(ends[i - 1])));
        assertThat(new ChiSquareTest().chiSquareTest(expected, observed)).isGreaterThan(LEVEL);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 0.3",
        "5, 0.9",
        "12, 0.5",
        "40, 0.06",
        "30, 0.97",
        "300, 0.1",
        "100000, 0.00003",
        "100000, 0.6",
        "2000000000, 1e-8",
        "2000000000, 0.3"
    })
    void binomialDrawsFit(int n, double p) {
        BinomialDistribution expected = new BinomialDistribution(null, n, p);
        assertFits(draw(Variate.BINOMIAL, n, p, DRAWS), k -> expected.cumulativeProbability((int) k));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.9, 2.1, 9, 14, 250, 1e6, 1e9})
    void poissonDrawsFit(double mean) {
        PoissonDistribution expected = new PoissonDistribution(null, mean, 1e-12, 10_000_000);
        assertFits(draw(Variate.POISSON, mean, 0, DRAWS), k -> expected.cumulativeProbability((int) k));
    }

    @Test
    void countsBeyondTheRangeOfAnIntFitTheirNormalLimit() {
        assertFits(
                draw(Variate.BINOMIAL, 4e15, 0.5, DRAWS),
                new NormalDistribution(null, 2e15, Math.sqrt(1e15))::cumulativeProbability);
        assertFits(
                draw(Variate.POISSON, 1e14, 0, DRAWS), new NormalDistribution(null, 1e14, 1e7)::cumulativeProbability);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.03, 0.4, 1, 2.5, 90, 1e7})
    void gammaDrawsFit(double shape) {
        assertFits(
                draw(Variate.UNIT_GAMMA, shape, 0, DRAWS),
                new GammaDistribution(null, shape, 1 / shape)::cumulativeProbability);
    }

    @Test
    void normalDrawsFit() {
        assertFits(draw(Variate.NORMAL, 0, 0, DRAWS), new NormalDistribution(null, 0, 1)::cumulativeProbability);
    }

    /** Each count comes from one uniform variate, which the normal variate of the same stream reveals. */
    @Property(tries = 150, seed = "1")
    void eachCountIsTheExactQuantileOfItsUniformVariate(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double n = Math.floor(Math.pow(10, random.nextDouble(4)));
        double p = Math.pow(random.nextDouble(), 3);
        double[] uniforms = DoubleStream.of(draw(Variate.NORMAL, 0, 0, 1000))
                .map(new NormalDistribution(null, 0, 1)::cumulativeProbability)
                .toArray();
        assertThat(draw(Variate.BINOMIAL, n, p, 1000))
                .isEqualTo(DoubleStream.of(uniforms)
                        .map(u -> CountQuantile.binomial(n, p, u))
                        .toArray());
        assertThat(draw(Variate.BINOMIAL, n, 1 - p, 1000))
                .isEqualTo(DoubleStream.of(uniforms)
                        .map(u -> CountQuantile.binomial(n, 1 - p, u))
                        .toArray());
        assertThat(draw(Variate.POISSON, n * p, 0, 1000))
                .isEqualTo(DoubleStream.of(uniforms)
                        .map(u -> CountQuantile.poisson(n * p, u))
                        .toArray());
    }

    @Test
    void certainOutcomesAreExact() {
        assertThat(draw(Variate.BINOMIAL, 1e9, 1, 100)).containsOnly(1e9);
        assertThat(draw(Variate.BINOMIAL, 0, Double.NaN, 100)).containsOnly(0);
        assertThat(draw(Variate.UNIT_GAMMA, Double.POSITIVE_INFINITY, 0, 100)).containsOnly(1);
    }
}
