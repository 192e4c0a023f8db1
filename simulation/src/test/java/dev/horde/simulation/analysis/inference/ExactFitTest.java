package dev.horde.simulation.analysis.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.KalmanFilter;
import dev.horde.simulation.Slow;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.Sweep;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits of models that are not random. Where the model is linear and its errors normal, the posterior is known. */
class ExactFitTest {
    private static final String LINES = """
            model:
              strata: {place: %d}
              compartments: {"X[place]": "start[place]"}
              parameters: {slope: 0, "start[place]": 0, link: %s}
              equations: {"X[place]": slope}
            observe:
              y[place]: normal(X[place] + link * X[place + 1], 1)
            data: data.csv
            time: {end: 4}
            fit:
              parameters: {slope: [-10, 10], "start[place]": [-30, 30]}
            """;

    @TempDir
    Path folder;

    @Slow
    @ParameterizedTest
    @CsvSource({"61, 0, are independent", "31, 0.15, the chains correct for that", "3, 0.9, ''"})
    void sharedAndLocalParametersHaveThePosteriorOfLinearRegression(int places, double link, String note)
            throws InterruptedException {
        Random random = new Random(places);
        List<double[]> series = Stream.generate(() -> KalmanFilter.simulate(4, 0.5, 1, 1, random))
                .limit(places)
                .toList();
        RealMatrix design = new Array2DRowRealMatrix(4 * places, places + 1);
        for (int row = 0; row < 4 * places; row++) {
            boolean hasNext = row / 4 + 1 < places;
            design.setEntry(row, 0, (row % 4 + 1) * (hasNext ? 1 + link : 1));
            design.setEntry(row, row / 4 + 1, 1);
            if (hasNext) {
                design.setEntry(row, row / 4 + 2, link);
            }
        }
        RealMatrix covariance = MatrixUtils.inverse(design.transpose().multiply(design));
        double[] best = covariance
                .multiply(design.transpose())
                .operate(series.stream().flatMapToDouble(DoubleStream::of).toArray());

        InferenceFixture fit = InferenceFixture.of(folder, LINES.formatted(places, link), KalmanFilter.table(series));

        assertThat(String.join("\n", fit.notes())).contains(note);
        assertThat(fit.warnings()).doesNotContain("chains");
        for (int i = 0; i <= places; i += i < 3 ? 1 : 10) {
            String name = i == 0 ? "slope" : "start[" + i + "]";
            assertThat(fit.get(name, "estimate")).isCloseTo(best[i], within(1e-4));
            fit.assertPosterior(name, best[i], Math.sqrt(covariance.getEntry(i, i)));
        }
    }

    @Test
    void eachSeriesHasItsOwnDispersionWhichTheFittedSweepCarriesForward() throws InterruptedException {
        Well19937c random = new Well19937c(5);
        List<double[]> series = Stream.of(
                        new PascalDistribution(random, 3, 3 / 103.0), new PascalDistribution(random, 60, 60 / 460.0))
                .map(counts -> IntStream.of(counts.sample(150)).asDoubleStream().toArray())
                .toList();

        InferenceFixture fit = InferenceFixture.of(folder, """
                model:
                  strata: {place: 2}
                  compartments: {"C[place]": 0}
                  parameters: {"rate[place]": 1, "size[place]": 1}
                  flows: {"onset[place]": "-> C[place] @ rate[place]"}
                observe: {"y[place]": "negative_binomial(incidence(onset[place]), size[place])"}
                data: data.csv
                time: {end: 151, every: 1}
                fit: {parameters: {rate: [0, 1e6], size: "loguniform(0.1, 1e4)"}}
                """, KalmanFilter.table(series));

        // The maximum-likelihood mean of a negative binomial is the mean of the sample. The search stops at gains of
        // 1e-7 in the log-likelihood, which leaves less than a thousandth of a standard error.
        assertThat(fit.get("rate[1]", "estimate"))
                .isCloseTo(StatUtils.mean(series.get(0)), within(fit.get("rate[1]", "sd") / 1000));
        assertThat(fit.covers("size[1]", 3) && fit.covers("size[2]", 60)).isTrue();
        assertThat(fit.summary()).containsPattern("predictive band holds 2[89]\\d of 300");
        SweepFixture forward = SweepFixture.of(fit.analysis().sweep(), 2);
        assertThat(forward.sd("y[1]", 151)).isCloseTo(Math.sqrt(100 + 100 * 100 / 3.0), withinPercentage(15));
        assertThat(forward.sd("y[2]", 151)).isCloseTo(Math.sqrt(400 + 400 * 400 / 60.0), withinPercentage(15));
    }

    @Test
    void theValuesOfASplineGiveARateThatVaries() throws InterruptedException {
        PolynomialSplineFunction rate =
                new SplineInterpolator().interpolate(new double[] {0, 10, 20}, new double[] {2, 7, 3});
        String table = IntStream.rangeClosed(0, 20)
                .mapToObj(t -> t + "," + Math.exp(rate.value(t)))
                .collect(Collectors.joining("\n", "t,y\n", ""));

        InferenceFixture fit = InferenceFixture.of(folder, """
                model:
                  compartments: {X: 0}
                  parameters: {a: 1, b: 1, c: 1}
                  inputs: {rate: {at: [0, 10, 20], values: [a, b, c], between: spline}}
                observe: {y: "lognormal(rate, 0.1)"}
                data: data.csv
                time: {end: 20}
                fit: {parameters: {a: [0, 20], b: [0, 20], c: [0, 2.9]}, draws: 100, steps: 300}
                """, table);

        assertThat(fit.get("c", "estimate")).isEqualTo(2.9);
        assertThat(fit.get("b", "estimate")).isCloseTo(7, within(0.05));
        assertThat(fit.warnings()).contains("The best c is at its bound, 2.9");
    }

    @Test
    void chainsInSeparateModesAreSaidNotToHaveConverged() throws InterruptedException {
        InferenceFixture fit = InferenceFixture.of(folder, """
                model: {compartments: {X: a^2}, parameters: {a: 1}}
                observe: {y: "normal(X, 0.001)"}
                data: data.csv
                time: {end: 1}
                fit: {parameters: {a: [-5, 5]}, chains: 8, steps: 300}
                """, "t,y\n1,4");

        assertThat(fit.warnings()).contains("The chains have not converged", "R-hat is above 1.010 for a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            method: poisson ; leave out 'method'
            method: if2     ; this method needs an engine that is random
            time: day       ; move 'time' under 'data'
            chain: 3        ; did you mean 'chains'
            """)
    void aSettingOfAnotherKindOfFitIsRefused(String setting, String message) {
        Sweep sweep = DataFixture.read(folder, LINES.formatted(1, 0) + "  " + setting, "place,t,y\n1,1,4");

        assertThatThrownBy(() -> LikelihoodFitter.check(sweep)).hasMessageContaining(message);
    }
}
