package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.horde.simulation.Slow;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks parameter estimation against closed forms, simulated data and published values. */
class ModelFitterTest {
    private static final String LINE = """
            model: {compartments: {X: a}, parameters: {a: 0, b: 0}, equations: {X: b}}
            time: {end: 20, every: 1}
            """;
    private static final String SCHOOL = """
            model:
              compartments: {S: 762, I: 1, R: 0}
              parameters: {r: 0.0022, a: 0.45}
              flows: {infection: S -> I @ r * S * I, recovery: I -> R @ a * I}
            time: {end: 14, every: 1}
            """;
    private static final SweepExecutor IN_PROCESS = stage -> {
        List<ScenarioStatistics> results = new ArrayList<>();
        LocalExecutor.run(stage, 2, (scenario, statistics) -> results.add(statistics));
        return results.get(0);
    };

    @TempDir
    Path folder;

    private ModelFitter fitter(String sweep, String data) throws IOException {
        return new ModelFitter(
                SweepReader.parse("test", sweep),
                Files.writeString(folder.resolve("data.csv"), data),
                Optional.empty());
    }

    private static ModelFitter exampleFitter(String name) {
        Path examples = Path.of("..", "examples", "fit");
        return new ModelFitter(
                SweepReader.read(examples.resolve(name + ".yaml"), Overrides.NONE),
                examples.resolve(name + ".csv"),
                Optional.empty());
    }

    /** The sweep of the returned fixture is the fitted sweep. */
    private static AnalysisFixture run(ModelFitter fitter) throws InterruptedException {
        Fitter.Result result = fitter.run(IN_PROCESS);
        return new AnalysisFixture(result.sweep(), result.analysis());
    }

    private static double fitted(AnalysisFixture fit, String parameter, String column) {
        return fit.number("fit", column, "parameter=" + parameter);
    }

    /** Asserts that the 95% interval contains the true value and is narrow compared with it. */
    private static void assertRecovered(AnalysisFixture fit, String parameter, double truth, double maxRelativeWidth) {
        double lower = fitted(fit, parameter, "lower");
        double upper = fitted(fit, parameter, "upper");
        assertThat(truth).isBetween(lower, upper);
        assertThat(upper - lower).isLessThan(maxRelativeWidth * truth);
    }

    @Test
    void aStraightLineHasTheEstimatesAndIntervalsOfLinearRegression() throws Exception {
        SimpleRegression regression = new SimpleRegression();
        Random random = new Random(1);
        StringBuilder data = new StringBuilder("time,y\n");
        for (int t = 1; t <= 20; t++) {
            double y = 5 + 2 * t + random.nextGaussian();
            regression.addData(t, y);
            data.append(t).append(',').append(y).append('\n');
        }
        String sweep = LINE + """
                metrics: {middle: a + 10.5 * b}
                fit: {parameters: {a: [-50, 50], b: [-10, 10]}, observe: {y: X}, draws: 2000}
                """;
        AnalysisFixture fit = run(fitter(sweep, data.toString()));
        assertThat(fitted(fit, "a", "estimate")).isCloseTo(regression.getIntercept(), within(1e-3));
        assertThat(fitted(fit, "b", "estimate")).isCloseTo(regression.getSlope(), within(1e-4));
        // The width of an interval from 2,000 draws has a standard error of about 2.5%.
        assertThat((fitted(fit, "b", "upper") - fitted(fit, "b", "lower")) / 2)
                .isCloseTo(regression.getSlopeConfidenceInterval(), withinPercentage(10));

        // The prediction interval of regression, with Student's t for 18 degrees of freedom. Its width has a standard
        // error of about 1.5%, and would be 8% less if all runs took the best sd.
        double leverage = 1 / 20.0 + 9.5 * 9.5 / regression.getXSumSquares();
        assertThat((fit.number("fitted", "predictive_upper", "time=20")
                                - fit.number("fitted", "predictive_lower", "time=20"))
                        / 2)
                .isCloseTo(2.101 * Math.sqrt(regression.getMeanSquareError() * (1 + leverage)), withinPercentage(5));

        // If the fitted sweep lost the correlation of a and b, the sd at the middle would be nearly three times this.
        SweepFixture forward = SweepFixture.of(fit.sweep().text());
        assertThat(forward.get(forward.index("middle"), Measure.SD))
                .isCloseTo(Math.sqrt(regression.getMeanSquareError() / 20 * 18 / 16), withinPercentage(12));
    }

    @Test
    void aPoissonRateHasItsGammaPosterior() throws Exception {
        AnalysisFixture fit = run(fitter(
                LINE + "fit: {parameters: {b: [0, 50]}, observe: {new: {change_in: X}}, method: poisson, draws: 2000}",
                "day,new\n1,4\n2,7\n3,\n4,2\n5,NA\n6,5\n"));
        GammaDistribution exact = new GammaDistribution(19, 1 / 4.0);
        assertThat(fitted(fit, "b", "estimate")).isCloseTo(4.5, within(1e-3));
        assertThat(fitted(fit, "b", "lower")).isCloseTo(exact.inverseCumulativeProbability(0.025), withinPercentage(7));
        assertThat(fitted(fit, "b", "upper")).isCloseTo(exact.inverseCumulativeProbability(0.975), withinPercentage(7));
        // A new count is negative binomial with size 19 and p = 0.8. Its distribution function passes 2.5% between 0
        // (1.4%) and 1 (6.9%), and 97.5% between 9 (96.1%) and 10 (98.1%).
        assertThat(fit.numbers("fitted", "predictive_lower")).containsOnly(1);
        assertThat(fit.numbers("fitted", "predictive_upper")).containsOnly(10);
        assertThat(fit.result().summary()).contains("The 95% predictive band holds 4 of 4 observations (100%).");
    }

    /** The example's data were simulated with these values. */
    @Slow
    @Test
    void negativeBinomialRecoversASimulatedOutbreak() throws Exception {
        AnalysisFixture fit = run(exampleFitter("outbreak"));
        assertRecovered(fit, "R0", 2.1, 0.2);
        assertRecovered(fit, "seeds", 6, 1);
        assertRecovered(fit, "(size)", 15, 2);
    }

    @Test
    void abcRecoversTheRatesOfOneExactSimulation() throws Exception {
        String stochastic = SCHOOL.replace("I: 1,", "I: 5,") + "engine: ssa\n";
        SweepFixture truth = SweepFixture.of(stochastic + "outputs: [I]\nseed: 99\nmembers: 1");
        StringBuilder data = new StringBuilder("variable,time,value\n");
        for (int t = 0; t <= 14; t++) {
            data.append("I,").append(t).append(',').append(truth.mean("I", t)).append('\n');
        }
        AnalysisFixture fit = run(fitter(
                stochastic + "fit: {parameters: {r: [0.0005, 0.005], a: [0.1, 1]}, observe: {value: I}, draws: 300}",
                data.toString()));
        assertRecovered(fit, "r", 0.0022, 0.5);
        assertRecovered(fit, "a", 0.45, 0.5);
        assertThat(fit.texts("fit", "r_hat")).containsOnly("");
    }

    /** The textbook's values for these data are r = 0.00218 and a = 0.44. */
    @Test
    void theBoardingSchoolOutbreakOf1978HasItsTextbookRates() throws Exception {
        String data = System.getenv("HORDE_TEST_DATA");
        String reason = "the fit to boarding-school-1978.csv. HORDE_TEST_DATA names the folder that holds it.";
        if (data == null) {
            System.out.println("SKIPPED: " + reason);
        }
        assumeTrue(data != null, reason);
        Sweep sweep = SweepReader.parse("test", SCHOOL + """
                fit: {parameters: {r: [0.0005, 0.005], a: [0.1, 1]}, observe: {in_bed: I}, time_zero: 1978-01-21}
                """);
        AnalysisFixture fit = run(new ModelFitter(sweep, Path.of(data, "boarding-school-1978.csv"), Optional.empty()));
        assertRecovered(fit, "r", 0.00218, 0.15);
        assertRecovered(fit, "a", 0.44, 0.25);
    }

    @Test
    @Slow
    void unidentifiableParametersGetAWarning() throws Exception {
        // The chains need many rounds on this ridge, so the test asks for few of them.
        Path sweep = Files.writeString(
                folder.resolve("seland.yaml"),
                Files.readString(Path.of("../examples/fit/seland.yaml"))
                                .replace(
                                        "../models",
                                        Path.of("../examples/models")
                                                .toAbsolutePath()
                                                .toString())
                        + "  draws: 100\n");
        AnalysisFixture fit = run(new ModelFitter(
                SweepReader.read(sweep, Overrides.NONE), Path.of("../examples/fit/seland.csv"), Optional.empty()));
        assertThat(String.join("\n", fit.result().warnings())).contains("cannot tell beta, rho and alpha apart");
        assertThat(fit.numbers("fitted", "fitted")).containsExactly(new double[] {71, 20}, within(0.05));
    }

    @Test
    void datesAreCountedFromTimeZero() throws Exception {
        AnalysisFixture fit = run(fitter(
                LINE + "fit: {parameters: {b: [0, 5]}, observe: {y: X}, time_zero: 2026-01-29, draws: 50}",
                "date,y\n2026-01-30,1.5\n2026-01-31,2\n2026-02-02,3.25\n2026-02-03,4\n"));
        assertThat(fit.numbers("fitted", "time")).containsExactly(1, 2, 4, 5);
        assertThat(fit.numbers("fitted", "observed")).containsExactly(1.5, 2, 3.25, 4);
    }

    @Test
    void notesStateTheAssumptionsAboutUnevenRowsAndSeveralColumns() throws Exception {
        ModelFitter fitter = fitter(
                LINE + "fit: {parameters: {b: [0, 50]}, observe: {new: {change_in: X}, all: X}, draws: 50}",
                "day,new,all\n31,310,310\n59,280,590\n90,310,900\n");
        assertThat(String.join("\n", fitter.notes())).contains("share one error sd");
        assertThat(String.join("\n", fitter.inputWarnings())).contains("unevenly spaced", "the change over 28");
        assertThat(run(fitter).numbers("fitted", "fitted")).hasSize(6);
    }
}
