package dev.horde.simulation.engine.jump;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class RateTreeTest {
    @Property(tries = 30, seed = "1")
    void picksAsALinearSearchDoes(@ForAll @IntRange(min = 1, max = 5000) int flows, @ForAll long seed) {
        Random random = new Random(seed);
        RateTree tree = new RateTree(flows);
        double[] rates = new double[flows];
        for (int change = 0; change < 200; change++) {
            int changed = random.nextInt(flows);
            rates[changed] = random.nextInt(4) == 0 ? 0 : Math.exp(12 * random.nextGaussian());
            tree.set(changed, rates[changed]);
            double total = DoubleStream.of(rates).sum();
            assertThat(tree.total()).isCloseTo(total, withinPercentage(1e-6));
            if (total > 0) {
                double fraction = random.nextDouble();
                int flow = 0;
                for (double passed = rates[0]; passed <= fraction * total; passed += rates[flow]) {
                    flow++;
                }
                assertThat(tree.pick(fraction)).isEqualTo(flow);
            }
        }
    }

    @Test
    void aTinyRateIsLeftWhenAHugeOneEnds() {
        RateTree tree = new RateTree(100);
        tree.set(3, 1e200);
        tree.set(70, 1e-200);
        assertThat(tree.total()).isEqualTo(1e200);
        tree.set(3, 0);
        assertThat(tree.total()).isCloseTo(1e-200, withinPercentage(1e-12));
        assertThat(tree.pick(0)).isEqualTo(70);
        assertThat(tree.pick(Math.nextDown(1.0))).isEqualTo(70);
        tree.set(70, 0);
        assertThat(tree.total()).isZero();
    }
}
