package dev.horde.simulation.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;

class ExponentialSamplerTest {
    /** The bins are narrower than most layers of the ziggurat, and reach beyond the start of its tail. */
    @Test
    void followsTheExponentialDistribution() {
        int bins = 1000;
        double width = 0.01;
        int draws = 20_000_000;
        RandomStream random = new RandomStream().start(1, 0, RandomStream.DYNAMICS);
        long[] counts = new long[bins + 1];
        for (int i = 0; i < draws; i++) {
            counts[Math.min(bins, (int) (ExponentialSampler.draw(random) / width))]++;
        }
        double[] expected = IntStream.rangeClosed(0, bins)
                .mapToDouble(bin -> draws * Math.exp(-bin * width) * (bin == bins ? 1 : -Math.expm1(-width)))
                .toArray();
        assertThat(new ChiSquareTest().chiSquareTest(expected, counts)).isGreaterThan(0.001);
    }
}
