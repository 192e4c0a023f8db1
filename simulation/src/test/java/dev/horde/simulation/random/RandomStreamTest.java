package dev.horde.simulation.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256Plus;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Checks the generator against Commons RNG, and its seeding against stored reference vectors. */
class RandomStreamTest {
    @Property(tries = 200, seed = "1")
    void uniformsAreTheUpperBitsOfXoshiro256Plus(@ForAll long seed, @ForAll long member, @ForAll long purpose) {
        RandomStream stream = new RandomStream().start(seed, member, purpose);
        XoShiRo256Plus oracle = new XoShiRo256Plus(
                IntStream.range(0, 4).mapToLong(stream::stateWord).toArray());
        assertThat(DoubleStream.generate(stream::uniform).limit(100).toArray())
                .containsExactly(oracle.longs(100)
                        .mapToDouble(bits -> ((double) (bits >>> 12) + 0.5) / 0x1p52)
                        .toArray());
    }

    @Property(tries = 200, seed = "1")
    void mixIsTheOutputFunctionOfSplitMix64(@ForAll long state) {
        assertThat(RandomStream.mix(state + 0x9e3779b97f4a7c15L)).isEqualTo(new SplitMix64(state).nextLong());
    }

    /** Every random result depends on these numbers. A change in them changes more than the last bits. */
    @ParameterizedTest
    @CsvFileSource(resources = "reference-vectors.csv", numLinesToSkip = 1)
    void eachStreamStartsWithItsStoredNumbers(
            long seed,
            long member,
            String purpose,
            double uniform,
            double exponential,
            double normal,
            double logGamma,
            double poisson) {
        RandomStream stream = new RandomStream().start(seed, member, RandomStream.purpose(purpose));
        assertThat(new double[] {
                    stream.uniform(),
                    stream.exponential(),
                    stream.normal(),
                    stream.logGamma(0.5),
                    PoissonSampler.draw(1000, stream)
                })
                .containsExactly(uniform, exponential, normal, logGamma, poisson);
    }
}
