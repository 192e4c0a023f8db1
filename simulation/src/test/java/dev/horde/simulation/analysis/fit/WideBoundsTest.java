package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks fits whose answer is many orders of magnitude from the size of their bounds, and from the declared value. */
class WideBoundsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [0, 0.1]         | least-squares
            [-1, 1]          | poisson
            [1e-30, 1000]    | negative-binomial
            gamma(1, 1)      | least-squares
            lognormal(0, 3)  | poisson
            """)
    void findsTheRateThatMadeTheData(String prior, String method) throws Exception {
        FitFixture fit = FitFixture.of(
                """
                model:
                  compartments: {S: 1.4e9, I: 45, R: 0}
                  parameters: {beta: 0.05}
                  flows: {infection: S -> I @ beta * S * I, recovery: I -> R @ 0.2 * I}
                time: {end: 11}
                fit:
                  parameters:
                    beta: %s
                  observe: {ill: I}
                  method: %s
                  draws: 50
                  starts: 2
                """.formatted(prior, method), "day,ill\n0,45\n2,104\n4,239\n6,548\n8,1260\n10,2895\n11,4353\n");
        assertThat(fit.get("beta", "estimate")).isCloseTo(4.4e-10, withinPercentage(0.2));
        assertThat(fit.get("beta", "upper") - fit.get("beta", "lower")).isBetween(1e-13, 1e-11);
        assertThat(fit.warnings()).doesNotContain("bound", "constant");
    }

    @Property(tries = 4, seed = "11", shrinking = ShrinkingMode.OFF)
    void findsASizeAndARateOfEitherSignAtAnyScale(
            @ForAll @IntRange(min = 0, max = 9) int sizeDecades,
            @ForAll @IntRange(min = 0, max = 12) int rateDecades,
            @ForAll boolean grows)
            throws Exception {
        double size = 3 * Math.pow(10, sizeDecades);
        double rate = grows ? 0.4 : -0.4;
        StringBuilder data = new StringBuilder("time,y\n");
        for (int t = 1; t <= 8; t++) {
            data.append(t + "," + size * Math.exp(rate * t) + "\n");
        }
        FitFixture fit = FitFixture.of("""
                model: {compartments: {X: 0}, parameters: {a: 1, r: 0}, equations: {X: 0}}
                time: {end: 8}
                fit:
                  parameters: {a: [0, 1e12], r: [-100, 100]}
                  observe: {y: a * exp(r * 1e%d * t)}
                  draws: 50
                  starts: 8
                """.formatted(rateDecades), data.toString());
        assertThat(fit.get("a", "estimate")).isCloseTo(size, withinPercentage(0.01));
        assertThat(fit.get("r", "estimate") * Math.pow(10, rateDecades)).isCloseTo(rate, within(1e-4));
    }

    /** Under a uniform prior, n events in four days give a gamma posterior of shape n + 1. */
    @ParameterizedTest
    @CsvSource({"0", "3"})
    void boundsAreAUniformPriorAtAnyScale(int events) throws Exception {
        FitFixture fit = FitFixture.of("""
                model: {compartments: {X: 0}, parameters: {b: 1}, equations: {X: 1e9 * b}}
                time: {end: 4}
                fit: {parameters: {b: [0, 1000]}, observe: {y: {change_in: X}}, method: poisson, draws: 2000}
                """, "day,y\n1,0\n2," + events + "\n3,0\n4,0\n");
        GammaDistribution exact = new GammaDistribution(events + 1, 1 / 4e9);
        double sd = Math.sqrt(exact.getNumericalVariance());
        // Four standard errors. That of the sd is largest for the exponential distribution, at 3.2%.
        assertThat(fit.get("b", "mean")).isCloseTo(exact.getNumericalMean(), within(4 * sd / Math.sqrt(2000)));
        assertThat(fit.get("b", "sd")).isCloseTo(sd, withinPercentage(13));
    }

    /** No scan and no slope leads to a peak this narrow. */
    @Test
    void oneSearchStartsFromTheDeclaredValues() throws Exception {
        FitFixture fit = FitFixture.of("""
                model: {compartments: {X: 0}, parameters: {b: 612.01}, equations: {X: 0}}
                time: {end: 3}
                fit:
                  parameters: {b: [100, 1000]}
                  observe: {y: {value: t * exp(-(10 * (b - 612))^2), sd: 0.01}}
                  draws: 50
                """, "day,y\n1,1\n2,2\n3,3\n");
        assertThat(fit.get("b", "estimate")).isCloseTo(612, within(0.005));
    }
}
