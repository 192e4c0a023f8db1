package dev.horde.simulation.engine.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class SystematicResamplingTest {
    @Property(tries = 200, seed = "14")
    void eachParticleHasItsExpectedNumberOfCopiesRoundedUpOrDown(
            @ForAll @Size(min = 1, max = 60) List<@IntRange(min = -20, max = 40) Integer> drawn,
            @ForAll @DoubleRange(min = 0.01, max = 0.99) double uniform) {
        double[] weights =
                drawn.stream().mapToDouble(weight -> Math.max(0, weight)).toArray();
        weights[weights.length / 2] += 1;
        double total = DoubleStream.of(weights).sum();
        int[] ancestors = new int[weights.length];

        SystematicResampling.draw(weights, total, uniform, ancestors);

        assertThat(ancestors).isSorted();
        for (int i = 0; i < weights.length; i++) {
            int particle = i;
            double expected = weights[i] * weights.length / total;
            assertThat((double)
                            IntStream.of(ancestors).filter(a -> a == particle).count())
                    .isBetween(Math.floor(expected - 1e-9 * expected), Math.ceil(expected + 1e-9 * expected));
        }
    }
}
