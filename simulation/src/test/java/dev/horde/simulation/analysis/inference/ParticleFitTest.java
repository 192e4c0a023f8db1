package dev.horde.simulation.analysis.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.KalmanFilter;
import dev.horde.simulation.Slow;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fits of random models, against likelihoods that are summed exactly or given by the Kalman filter. */
class ParticleFitTest {
    private static final String EPIDEMIC = """
            model:
              compartments: {S: 18, I: 2}
              parameters: {beta: 1}
              flows:
                infection: S -> I @ beta * S * I / 20
                recovery: I -> @ 0.4 * I
            engine: binomial
            binomial: {step: 1}
            observe: {y: "poisson(0.7 * incidence(infection) + 0.1)"}
            data: data.csv
            time: {end: 6, every: 1}
            fit: {parameters: {beta: [0.1, 4]}, iterations: 10, starts: 2}
            """;
    private static final String WALKS = """
            model:
              strata: {place: %d}
              compartments: {"X[place]": 0}
              parameters: {"drift[place]": 0, spread: 0.5}
              define: {twice: 2 * spread}
              equations: {"X[place]": "drift[place]"}
              noise: {"X[place]": twice / 2}
            observe: {"y[place]": "normal(X[place], 0.7)"}
            data: data.csv
            engine: sde
            sde: {step: 1}
            time: {end: 25, every: 25}
            """;

    @TempDir
    Path folder;

    /** The forward algorithm over all states of the epidemic. */
    private static double likelihood(double beta, double[] cases) {
        double[][] states = new double[19][21];
        states[18][2] = 1;
        for (double observed : cases) {
            double[][] next = new double[19][21];
            for (int s = 0; s <= 18; s++) {
                for (int i = 0; s + i <= 20; i++) {
                    BinomialDistribution infected = new BinomialDistribution(null, s, -Math.expm1(-beta * i / 20));
                    double[] recovered = IntStream.rangeClosed(0, i)
                            .mapToDouble(new BinomialDistribution(null, i, -Math.expm1(-0.4))::probability)
                            .toArray();
                    for (int k = 0; k <= s && states[s][i] > 0; k++) {
                        double mean = 0.7 * k + 0.1;
                        double weight = states[s][i]
                                * (i == 0 ? (k == 0 ? 1 : 0) : infected.probability(k))
                                * Math.pow(mean, observed)
                                * Math.exp(-mean);
                        for (int r = 0; r <= i; r++) {
                            next[s - k][i + k - r] += weight * recovered[r];
                        }
                    }
                }
            }
            states = next;
        }
        return Stream.of(states).flatMapToDouble(DoubleStream::of).sum();
    }

    /** The mean and the standard deviation of a posterior with a uniform prior, by the midpoint rule. */
    private static double[] moments(double low, double high, int points, DoubleUnaryOperator likelihood) {
        double[] sums = new double[3];
        for (int i = 0; i < points; i++) {
            double x = low + (high - low) * (i + 0.5) / points;
            double weight = likelihood.applyAsDouble(x);
            Arrays.setAll(sums, power -> sums[power] + weight * Math.pow(x, power));
        }
        double mean = sums[1] / sums[0];
        return new double[] {mean, Math.sqrt(sums[2] / sums[0] - mean * mean)};
    }

    /** The chains are exact however noisy the filter is, so few particles are the harder test. */
    @Test
    void particleMcmcHasTheExactPosteriorOfASmallEpidemic() throws InterruptedException {
        double[] cases = {1, 3, 4, 2, 1, 0};
        double[] exact = moments(0.1, 4, 40, beta -> likelihood(beta, cases));

        InferenceFixture fit =
                InferenceFixture.of(folder, EPIDEMIC + "filter: {particles: 8}", KalmanFilter.table(List.of(cases)));

        assertThat(fit.warnings()).doesNotContain("converged");
        assertThat(fit.summary()).contains("pmcmc, binomial", "with 8 particles", "largest R-hat");
        fit.assertPosterior("beta", exact[0], exact[1]);
    }

    @Test
    void eachPlacesChainHasItsOwnExactPosterior() throws InterruptedException {
        Random random = new Random(3);
        List<double[]> series = Stream.generate(
                        () -> KalmanFilter.simulate(8, random.nextGaussian() / 2, 0.5, 0.7, random))
                .limit(4)
                .toList();

        InferenceFixture fit = InferenceFixture.of(
                folder,
                WALKS.formatted(4)
                        + "filter: {particles: 64}\nfit: {parameters: {drift: [-3, 3]}, iterations: 10, starts: 2}",
                KalmanFilter.table(series));

        for (int place = 0; place < 4; place++) {
            double[] values = series.get(place);
            double[] exact = moments(
                    -3,
                    3,
                    400,
                    drift -> Math.exp(KalmanFilter.of(values, drift, 0.5, 0.7).logLikelihood()));
            fit.assertPosterior("drift[" + (place + 1) + "]", exact[0], exact[1]);
        }
    }

    @Test
    void iteratedFilteringInBlocksFindsTheKalmanFiltersMaximum() throws InterruptedException {
        Random random = new Random(4);
        List<double[]> series = Stream.generate(
                        () -> KalmanFilter.simulate(25, random.nextGaussian() / 2, 1, 0.7, random))
                .limit(8)
                .toList();
        double maximum = IntStream.range(50, 150)
                .mapToDouble(spread -> series.stream()
                        .mapToDouble(values -> IntStream.range(-200, 200)
                                .mapToDouble(drift -> KalmanFilter.of(values, drift / 100.0, spread / 100.0, 0.7)
                                        .logLikelihood())
                                .max()
                                .orElseThrow())
                        .sum())
                .max()
                .orElseThrow();

        InferenceFixture fit = InferenceFixture.of(
                folder,
                WALKS.formatted(8)
                        + "filter: {particles: 300}\nfit: {parameters: {spread: [0.1, 5], drift: [-3, 3]}, method: if2, starts: 2, iterations: 40}",
                KalmanFilter.table(series));

        // Nine estimates that are each a third of a standard error off would lose half a log unit.
        assertThat(IntStream.range(0, 8)
                        .mapToDouble(place -> KalmanFilter.of(
                                        series.get(place),
                                        fit.get("drift[" + (place + 1) + "]", "estimate"),
                                        fit.get("spread", "estimate"),
                                        0.7)
                                .logLikelihood())
                        .sum())
                .isGreaterThan(maximum - 1);
        assertThat(fit.summary()).doesNotContain("R-hat");
        assertThat(fit.analysis().sweep().experiment().uncertain()).isEmpty();
        assertThat(fit.warnings()).isEmpty();
    }

    @Test
    void aSharedParameterThatHasNoPlaceIsLeftToTheChains() {
        String sweep =
                WALKS.formatted(2).replace("  noise", "  events: [{at: spread, set: {\"X[place]\": 0}}]\n  noise");
        String table = KalmanFilter.table(List.of(new double[] {1}, new double[] {2}));
        String fit = "fit: {parameters: {spread: [0.1, 5], drift: [-3, 3]}";

        assertThat(new LikelihoodFitter(DataFixture.read(folder, sweep + fit + "}", table)).notes())
                .anyMatch(note -> note.contains("holds spread at the declared value"));
        assertThatThrownBy(() -> new LikelihoodFitter(DataFixture.read(folder, sweep + fit + ", method: if2}", table)))
                .hasMessageContaining("needs a copy of 'spread'");
    }

    /** Each place is one simulated outbreak, whose rate is drawn from the prior. So 95% of exact intervals hold it. */
    @Test
    @Slow
    void intervalsCoverTheTruthAtTheirStatedRate() throws InterruptedException {
        Well19937c random = new Well19937c(6);
        double[] truths = new UniformRealDistribution(random, 0.1, 4).sample(200);
        List<double[]> series =
                DoubleStream.of(truths).mapToObj(beta -> simulate(beta, random)).toList();

        InferenceFixture fit = InferenceFixture.of(folder, """
                model:
                  strata: {place: 200}
                  compartments: {"S[place]": 18, "I[place]": 2}
                  parameters: {"beta[place]": 1}
                  flows:
                    infection[place]: S[place] -> I[place] @ beta[place] * S[place] * I[place] / 20
                    recovery[place]: I[place] -> @ 0.4 * I[place]
                engine: binomial
                binomial: {step: 1}
                observe: {"y[place]": "poisson(0.7 * incidence(infection[place]) + 0.1)"}
                data: data.csv
                filter: {particles: 32}
                time: {end: 6, every: 1}
                fit: {parameters: {beta: [0.1, 4]}, iterations: 10, starts: 2, steps: 1200}
                """, KalmanFilter.table(series));

        long covered = IntStream.range(0, 200)
                .filter(i -> fit.covers("beta[" + (i + 1) + "]", truths[i]))
                .count();

        // The count is binomial, with a mean of 190 and a standard deviation of 3.1.
        assertThat(covered).isBetween(181L, 198L);
    }

    private static double[] simulate(double beta, Well19937c random) {
        double[] cases = new double[6];
        int susceptible = 18;
        int infectious = 2;
        for (int day = 0; day < cases.length; day++) {
            int infected = new BinomialDistribution(random, susceptible, -Math.expm1(-beta * infectious / 20)).sample();
            susceptible -= infected;
            infectious += infected - new BinomialDistribution(random, infectious, -Math.expm1(-0.4)).sample();
            cases[day] = new PoissonDistribution(random, 0.7 * infected + 0.1, 1e-12, 1000).sample();
        }
        return cases;
    }
}
