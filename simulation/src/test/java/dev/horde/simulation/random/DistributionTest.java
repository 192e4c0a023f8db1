package dev.horde.simulation.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DistributionTest {
    private static final int DRAWS = 20_000;

    private static Arguments testCase(Distribution distribution, DoubleUnaryOperator cumulative, double... arguments) {
        return Arguments.of(distribution, arguments, cumulative);
    }

    static Stream<Arguments> distributions() {
        return Stream.concat(
                Stream.of(
                        testCase(Distribution.UNIFORM, x -> (x - 2) / 3, 2, 5),
                        testCase(Distribution.LOGUNIFORM, x -> Math.log10(x) / 3, 1, 1000),
                        testCase(Distribution.NORMAL, new NormalDistribution(1, 2)::cumulativeProbability, 1, 2),
                        testCase(
                                Distribution.LOGNORMAL,
                                new LogNormalDistribution(1, 0.5)::cumulativeProbability,
                                1,
                                0.5),
                        testCase(Distribution.GAMMA, new GammaDistribution(0.3, 2)::cumulativeProbability, 0.3, 2),
                        testCase(Distribution.GAMMA, new GammaDistribution(7, 2)::cumulativeProbability, 7, 2),
                        testCase(Distribution.BETA, new BetaDistribution(0.5, 3)::cumulativeProbability, 0.5, 3),
                        testCase(
                                Distribution.TRIANGULAR,
                                new TriangularDistribution(1, 2, 5)::cumulativeProbability,
                                1,
                                2,
                                5),
                        testCase(Distribution.CHOICE, x -> x / 3, 1, 2, 3)),
                DoubleStream.of(0.3, 9.9, 10, 45, 1e5)
                        .mapToObj(mean -> testCase(
                                Distribution.POISSON,
                                x -> new PoissonDistribution(mean).cumulativeProbability((int) x),
                                mean)));
    }

    /**
     * Takes one draw from each member's stream. By the Dvoretzky-Kiefer-Wolfowitz inequality, a correct sampler fails
     * for about 1 seed in 20,000.
     */
    @ParameterizedTest
    @MethodSource("distributions")
    void drawsFollowTheirDistribution(Distribution distribution, double[] arguments, DoubleUnaryOperator cumulative) {
        RandomStream stream = new RandomStream();
        double[] draws = IntStream.range(0, DRAWS)
                .mapToDouble(member -> distribution.draw(arguments, stream.start(7, member, 1)))
                .sorted()
                .toArray();
        for (int i = 0; i < DRAWS; i++) {
            if (i == DRAWS - 1 || draws[i] < draws[i + 1]) {
                assertThat(cumulative.applyAsDouble(draws[i]))
                        .isCloseTo((i + 1.0) / DRAWS, within(2.3 / Math.sqrt(DRAWS)));
            }
        }
    }

    @Test
    void seedsMembersAndPurposesAllGiveDistinctStreams() {
        RandomStream stream = new RandomStream();
        assertThat(IntStream.range(0, 27_000)
                        .mapToDouble(i -> stream.start(i % 30, i / 30 % 30, RandomStream.purpose("p" + i / 900))
                                .uniform())
                        .distinct()
                        .count())
                .isEqualTo(27_000);
    }
}
