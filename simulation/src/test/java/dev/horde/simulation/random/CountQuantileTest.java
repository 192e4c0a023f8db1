package dev.horde.simulation.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;

class CountQuantileTest {
    /** Half of the probabilities are far out in a tail. */
    private static double probability(SplittableRandom random) {
        double tail = Math.pow(10, random.nextDouble(-9, 0));
        return random.nextBoolean() ? random.nextDouble() : random.nextBoolean() ? tail : 1 - tail;
    }

    private static void assertIsQuantile(IntegerDistribution expected, double u, double count) {
        assertThat(expected.cumulativeProbability((int) count)).isGreaterThanOrEqualTo(u - 1e-11);
        assertThat(expected.cumulativeProbability((int) count - 1)).isLessThan(u + 1e-11);
    }

    @Property(tries = 20_000, seed = "1")
    void theBinomialQuantileIsThatOfCommonsMath(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int n = (int) Math.pow(10, random.nextDouble(6));
        double p = probability(random);
        double u = probability(random);
        assertIsQuantile(new BinomialDistribution(null, n, p), u, CountQuantile.binomial(n, p, u));
    }

    @Property(tries = 20_000, seed = "1")
    void thePoissonQuantileIsThatOfCommonsMath(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double mean = Math.pow(10, random.nextDouble(-3, 4));
        double u = probability(random);
        assertIsQuantile(new PoissonDistribution(null, mean, 1e-12, 1000), u, CountQuantile.poisson(mean, u));
    }

    @Property(tries = 2000, seed = "1")
    void theNormalQuantileInvertsTheDistributionOfCommonsMath(
            @ForAll @DoubleRange(min = 0, max = 15.9) @Scale(4) double decades) {
        double u = Math.max(0x1p-53, 0.5 * Math.pow(10, -decades));
        assertThat(new NormalDistribution(null, 0, 1).cumulativeProbability(NormalQuantile.of(u)))
                .isCloseTo(u, withinPercentage(1e-9));
    }

    @Test
    void argumentsThatAreOutOfRangeGiveNoNumber() {
        assertThat(List.of(
                        CountQuantile.binomial(5, 1.5, 0.5),
                        CountQuantile.binomial(5, Double.NaN, 0.5),
                        CountQuantile.poisson(-1, 0.5),
                        CountQuantile.poisson(Double.POSITIVE_INFINITY, 0.5)))
                .allMatch(count -> count.isNaN());
    }
}
