package dev.horde.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitTest {
    private static final String LINE =
            "model: {compartments: {X: a}, parameters: {a: 0, b: 0}, equations: {X: b}}\ntime: {end: 20, every: 1}\n";
    private static final String SCHOOL =
            "model: {compartments: {S: 762, I: 1, R: 0}, parameters: {r: 0.0022, a: 0.45}, flows: {infection: S -> I @ r * S * I, recovery: I -> R @ a * I}}\ntime: {end: 14, every: 1}\n";

    @TempDir
    Path folder;

    private CliDriver.CliResult fit(String sweep, byte[] data, Object... more) throws IOException {
        return CliDriver.run(Stream.concat(
                        Stream.of(
                                "fit",
                                Files.writeString(folder.resolve("sweep.yaml"), sweep),
                                "--data",
                                Files.write(folder.resolve("data.csv"), data),
                                "--direct",
                                "--out",
                                folder.resolve("out")),
                        Stream.of(more))
                .toArray());
    }

    private CliDriver.CliResult fit(String sweep, String data, Object... more) throws IOException {
        return fit(sweep, data.getBytes(UTF_8), more);
    }

    private double found(String parameter, String column) throws IOException {
        return CliDriver.number(folder.resolve("out/fit.csv"), column, "parameter=" + parameter);
    }

    private void assertRecovered(String parameter, double truth, double widest) throws IOException {
        assertThat(truth).isBetween(found(parameter, "lower"), found(parameter, "upper"));
        assertThat(found(parameter, "upper") - found(parameter, "lower")).isLessThan(widest * truth);
    }

    @Test
    void aStraightLineHasTheEstimatesAndIntervalsOfLinearRegression() throws IOException {
        SimpleRegression regression = new SimpleRegression();
        Random random = new Random(1);
        StringBuilder data = new StringBuilder("time,y\n");
        for (int t = 1; t <= 20; t++) {
            double y = 5 + 2 * t + random.nextGaussian();
            regression.addData(t, y);
            data.append(t).append(',').append(y).append('\n');
        }
        fit(
                        LINE
                                + "metrics: {middle: a + 10.5 * b}\nfit: {parameters: {a: [-50, 50], b: [-10, 10]}, observe: {y: X}, draws: 2000}",
                        data.toString())
                .expect(0);
        assertThat(found("a", "estimate")).isCloseTo(regression.getIntercept(), within(1e-3));
        assertThat(found("b", "estimate")).isCloseTo(regression.getSlope(), within(1e-4));
        // The width of an interval from 2,000 draws has a standard error of about 2.5%.
        assertThat((found("b", "upper") - found("b", "lower")) / 2)
                .isCloseTo(regression.getSlopeConfidenceInterval(), withinPercentage(10));

        // Without their correlation, the spread at the middle would be nearly three times this.
        CliDriver.run("run", folder.resolve("out/fitted-sweep.yaml"), "--direct", "--out", folder.resolve("forward"))
                .expect(0);
        assertThat(CliDriver.number(folder.resolve("forward/metrics.csv"), "sd"))
                .isCloseTo(Math.sqrt(regression.getMeanSquareError() / 20 * 18 / 16), withinPercentage(12));
    }

    @Test
    void aPoissonRateHasItsGammaPosterior() throws IOException {
        fit(
                        LINE
                                + "fit: {parameters: {b: [0, 50]}, observe: {new: {change_in: X}}, method: poisson, draws: 2000}",
                        "day,new\n1,4\n2,7\n3,\n4,2\n5,NA\n6,5\n")
                .expect(0);
        GammaDistribution exact = new GammaDistribution(19, 1 / 4.0);
        assertThat(found("b", "estimate")).isCloseTo(4.5, within(1e-3));
        assertThat(found("b", "lower")).isCloseTo(exact.inverseCumulativeProbability(0.025), withinPercentage(7));
        assertThat(found("b", "upper")).isCloseTo(exact.inverseCumulativeProbability(0.975), withinPercentage(7));
    }

    /** The file was simulated with these values. */
    @Test
    void negativeBinomialRecoversASimulatedOutbreak() throws IOException {
        CliDriver.run(
                        "fit",
                        "../examples/fit/outbreak.yaml",
                        "--data",
                        "../examples/fit/outbreak.csv",
                        "--direct",
                        "--out",
                        folder.resolve("out"))
                .expect(0);
        assertRecovered("R0", 2.1, 0.2);
        assertRecovered("seeds", 6, 1);
        assertRecovered("(size)", 15, 2);
    }

    @Test
    void abcRecoversTheRatesOfOneExactSimulation() throws IOException {
        String random = SCHOOL.replace("I: 1,", "I: 5,") + "engine: ssa\n";
        CliDriver.run(
                        "replay",
                        Files.writeString(folder.resolve("truth.yaml"), random + "outputs: [I]\nseed: 99"),
                        "--scenario",
                        0,
                        "--member",
                        0,
                        "--out",
                        folder.resolve("truth"))
                .expect(0);
        fit(
                        random
                                + "fit: {parameters: {r: [0.0005, 0.005], a: [0.1, 1]}, observe: {value: I}, draws: 300}",
                        Files.readString(folder.resolve("truth/trajectory.csv")))
                .expect(0);
        assertRecovered("r", 0.0022, 0.5);
        assertRecovered("a", 0.45, 0.5);
    }

    /** The textbook's values for these data are r = 0.00218 and a = 0.44. */
    @Test
    void theBoardingSchoolOf1978() throws IOException {
        String data = System.getenv("HORDE_TEST_DATA");
        CliDriver.skipUnless(
                data != null, "the fit to boarding-school-1978.csv. HORDE_TEST_DATA names the folder that holds it.");
        fit(
                        SCHOOL
                                + "fit: {parameters: {r: [0.0005, 0.005], a: [0.1, 1]}, observe: {in_bed: I}, time_zero: 1978-01-21}",
                        Files.readAllBytes(Path.of(data, "boarding-school-1978.csv")))
                .expect(0);
        assertRecovered("r", 0.00218, 0.15);
        assertRecovered("a", 0.44, 0.25);
    }

    @Test
    void parametersThatTheDataCannotTellApartGetAWarning() throws IOException {
        String warned = CliDriver.run(
                        "fit",
                        "../examples/fit/seland.yaml",
                        "--data",
                        "../examples/fit/seland.csv",
                        "--direct",
                        "--out",
                        folder.resolve("out"))
                .expect(0)
                .err();
        assertThat(warned).contains("cannot tell beta, rho and alpha apart");
        assertThat(CliDriver.numbers(folder.resolve("out/fitted.csv"), "fitted"))
                .containsExactly(new double[] {71, 20}, within(0.05));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        UTF-8        | date,y/2026-01-30,1.5/2026-01-31,2/2026-02-02,3.25/2026-02-03,4
        UTF-16       | Reports/ /Date;Y/30.01.2026;1,5/31.01.2026;2/01.02.2026;/02.02.2026;3,25/03.02.2026;4
        windows-1252 | y;date/4;3 févr. 2026/3,25;2 févr. 2026/2;31 janv. 2026/1,5;30 janv. 2026
        UTF-8        | date,y/"Jan 30, 2026",1.5/"Jan 31, 2026",2/"Feb 2, 2026",3.25/"Feb 3, 2026",4/Total,10.75
        UTF-8        | date,y/1-30-26,1.5/1-31-26,2/2-2-26,3.25/2-3-26,4
        UTF-8        | date,y/46052,1.5/46053,2/46055,3.25/46056,4
        """)
    void observationsAreReadAsPeopleSaveThem(String encoding, String text) throws IOException {
        fit(
                        LINE + "fit: {parameters: {b: [0, 5]}, observe: {y: X}, time_zero: 2026-01-29, draws: 50}",
                        text.replace("/", "\r\n").getBytes(encoding))
                .expect(0);
        assertThat(CliDriver.numbers(folder.resolve("out/fitted.csv"), "time")).containsExactly(1, 2, 4, 5);
        assertThat(CliDriver.numbers(folder.resolve("out/fitted.csv"), "observed"))
                .containsExactly(1.5, 2, 3.25, 4);
    }

    @Test
    void anAmbiguousDateIsRefusedUntilItsOrderIsGiven() throws IOException {
        String sweep = LINE + "fit: {parameters: {b: [0, 5]}, observe: {y: X}, draws: 50}";
        String data = "date,y\n01/02/2026,0\n02/02/2026,1.1\n04/02/2026,2.9\n";
        assertThat(fit(sweep, data).expect(2).err())
                .contains("data.csv:2:1", "2026-02-01 or 2026-01-02", "--date-order");
        fit(sweep, data, "--date-order", "dmy").expect(0);
        assertThat(CliDriver.numbers(folder.resolve("out/fitted.csv"), "time")).containsExactly(0, 1, 3);
    }

    @Test
    void saysWhatItAssumesOfUnevenRowsAndOfSeveralColumns() throws IOException {
        assertThat(fit(
                                LINE
                                        + "fit: {parameters: {b: [0, 50]}, observe: {new: {change_in: X}, all: X}, draws: 50}",
                                "day,new,all\n31,310,310\n59,280,590\n90,310,900\n")
                        .expect(0)
                        .err())
                .contains("unevenly spaced", "the change over 28", "share one error sd");
    }
}
