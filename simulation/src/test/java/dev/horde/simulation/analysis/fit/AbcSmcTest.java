package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.Slow;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that ABC gets past runs that tie, and says so where it cannot. */
class AbcSmcTest {
    /** One case starts an outbreak with probability q, and an outbreak then gives a Poisson count of mean k. */
    private static String outbreak(double maxProbability, String observed, int draws) {
        return """
                model:
                  compartments: {Z: 1, A: 0, C: 0}
                  parameters: {q: 0, k: 1}
                  flows:
                    spread: Z -> A @ 1e6 * q * Z
                    fade: Z -> @ 1e6 * (1 - q) * Z
                    report: -> C @ k * A
                engine: ssa
                time: {end: 1}
                fit: {parameters: {q: [0, %s], k: [0, 40]}, observe: {y: %s}, draws: %d}
                """.formatted(maxProbability, observed, draws);
    }

    private static double integral(DoubleUnaryOperator function) {
        return new SimpsonIntegrator().integrate(100_000, function::applyAsDouble, 1e-9, 40);
    }

    /**
     * Within a tolerance that excludes a count of 0, the posterior of q is proportional to q, and that of k to the
     * probability of a count within the tolerance.
     */
    private static void assertExactPosterior(String observed) throws Exception {
        double maxProbability = 0.06;
        FitFixture fit = FitFixture.of(outbreak(maxProbability, observed, 400), "day,y\n1,20\n");
        int tolerance = (int) Math.round(Double.parseDouble(fit.summary().replaceAll("(?s).*down to (\\S+) .*", "$1")));
        assertThat(tolerance).isLessThan(10);
        DoubleUnaryOperator density = k -> IntStream.rangeClosed(20 - tolerance, 20 + tolerance)
                .mapToDouble(new PoissonDistribution(null, k, 1e-12, 1000)::probability)
                .sum();
        double mean = integral(k -> k * density.applyAsDouble(k)) / integral(density);
        double sd = Math.sqrt(integral(k -> (k - mean) * (k - mean) * density.applyAsDouble(k)) / integral(density));
        // Four standard errors, for the 200 particles that the last round kept.
        assertThat(fit.get("k", "mean")).isCloseTo(mean, within(4 * sd / Math.sqrt(200)));
        assertThat(fit.get("k", "sd")).isCloseTo(sd, withinPercentage(20));
        assertThat(fit.get("q", "mean"))
                .isCloseTo(2 * maxProbability / 3, within(4 * maxProbability / Math.sqrt(18 * 200)));
        assertThat(fit.warnings()).doesNotContain("tie");
    }

    @Test
    @Slow
    void theDrawsFollowTheExactPosteriorWhenMostRunsTie() throws Exception {
        assertExactPosterior("C");
    }

    /** The small term turns the ties into near ties, which favour a large q. */
    @Test
    @Slow
    void theDrawsFollowTheExactPosteriorWhenMostRunsNearlyTie() throws Exception {
        assertExactPosterior("C + q / 100");
    }

    @Test
    @Slow
    void aTieThatNoRunGetsPastIsReportedAndTheDataAreNotBlamed() throws Exception {
        FitFixture fit = FitFixture.of(outbreak(1e-12, "C", 50), "day,y\n1,20\n");
        assertThat(fit.warnings())
                .contains("Most runs tie at a distance of about 20")
                .doesNotContain("say little");
    }

    @Test
    @Slow
    void runsThatMissTheTrendAreNoBetterThanAConstant() throws Exception {
        FitFixture fit = FitFixture.of(
                outbreak(1, "k", 50), "day,y\n0.1,1\n0.2,5\n0.3,9\n0.4,14\n0.5,20\n0.6,24\n0.7,30\n0.8,33\n");
        assertThat(fit.warnings()).contains("no better than a constant").doesNotContain("say little");
    }

    @Test
    void aFitWithoutARoundHasNoDistance() throws Exception {
        FitFixture fit = FitFixture.of("""
                model: {compartments: {X: 0}, parameters: {b: 1}, equations: {X: 0}}
                time: {end: 1}
                fit: {parameters: {b: [0, 1]}, observe: {y: sqrt(0.02 - b)}, method: abc, draws: 50}
                """, "day,y\n1,20\n");
        assertThat(fit.summary()).contains("No round could be run").doesNotContain("distance");
        assertThat(fit.warnings()).contains("Too few runs could be compared").doesNotContain("say little");
    }

    /** The data are one run with Re = 1.2. */
    @ParameterizedTest
    @CsvSource({"tau-leap, 1", "tau-leap, 2", "ssa, 3"})
    @Slow
    void findsAnOutbreakThatBeganWithOneCase(String engine, int seed) throws Exception {
        int[] cases = {0, 0, 0, 1, 2, 4, 6, 16, 21, 20, 24, 31, 39, 57, 59, 52, 47, 43, 23, 20, 19, 16, 7, 3, 2};
        StringBuilder data = new StringBuilder("week,cases\n");
        for (int week = 1; week <= 42; week++) {
            data.append(week + "," + (week <= cases.length ? cases[week - 1] : 0) + "\n");
        }
        FitFixture fit = FitFixture.of("""
                model:
                  compartments: {S: round(eta * 38000), I: 1, R: 0}
                  parameters: {Re: 1.2, eta: 0.6, rho: 0.06}
                  flows:
                    infection: S -> I @ 2 * Re * S * I / (eta * 38000)
                    recovery: I -> R @ 2 * I
                engine: %s
                seed: %d
                time: {end: 42}
                fit:
                  parameters: {Re: "loguniform(0.02, 40)", eta: [0.01, 1], rho: [0.01, 1]}
                  observe: {cases: {change_in: rho * cumulative(recovery)}}
                  draws: 300
                """.formatted(engine, seed), data.toString());
        assertThat(1.2).isBetween(fit.get("Re", "lower"), fit.get("Re", "upper"));
        assertThat(fit.get("Re", "upper") - fit.get("Re", "lower")).isLessThan(0.4);
    }
}
