package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sobol's indices and differences from a baseline, against closed forms. */
class SensitivityTest {
    private static final String STILL =
            "time: {end: 1, at: [1]}\nmodel: {compartments: {X: 1}, parameters: {a: 0, b: 0, c: 0}}\n";

    @TempDir
    Path folder;

    private void run(String text, int status) throws IOException {
        CliDriver.run("run", Files.writeString(folder.resolve("sweep.yaml"), text), "--direct", "--out", folder)
                .expect(status);
    }

    /** Within twice the 95% interval, which is four standard errors. */
    private void assertIndex(String kind, String factor, double expected) throws IOException {
        Path table = folder.resolve("sensitivity.csv");
        double index = CliDriver.number(table, kind, "variable=f", "factor=" + factor);
        double margin = CliDriver.number(table, kind + "_upper", "variable=f", "factor=" + factor) - index;
        assertThat(margin).isLessThan(0.03);
        assertThat(index).as("%s of %s", kind, factor).isCloseTo(expected, within(2 * margin + 1e-12));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e7})
    void ishigamiEvenOnALargeMean(double mean) throws IOException {
        run(
                STILL
                        + "uncertain: {a: 'uniform(-pi, pi)', b: 'uniform(-pi, pi)', c: 'uniform(-pi, pi)'}\nmembers: 40000\nsensitivity: true\nquantiles: [0.5]\nmetrics: {f: "
                        + mean + " + sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)}",
                0);
        double first = Math.pow(1 + 0.1 * Math.pow(Math.PI, 4) / 5, 2) / 2;
        double second = 49 / 8.0;
        double joint = 0.01 * Math.pow(Math.PI, 8) * (1 / 18.0 - 1 / 50.0);
        double all = first + second + joint;
        assertIndex("first_order", "a", first / all);
        assertIndex("first_order", "b", second / all);
        assertIndex("first_order", "c", 0);
        assertIndex("total", "a", (first + joint) / all);
        assertIndex("total", "b", second / all);
        assertIndex("total", "c", joint / all);
    }

    @Test
    void sobolsGFunction() throws IOException {
        run(
                STILL
                        + "uncertain: {a: 'uniform(0, 1)', b: 'uniform(0, 1)', c: 'uniform(0, 1)'}\nmembers: 40000\nsensitivity: true\nmetrics: {f: abs(4 * a - 2) * (abs(4 * b - 2) + 1) / 2 * (abs(4 * c - 2) + 9) / 10}",
                0);
        double[] parts = {1 / 3.0, 1 / 12.0, 1 / 300.0};
        double product = (1 + parts[0]) * (1 + parts[1]) * (1 + parts[2]);
        for (int i = 0; i < 3; i++) {
            assertIndex("first_order", "abc".substring(i, i + 1), parts[i] / (product - 1));
            assertIndex("total", "abc".substring(i, i + 1), parts[i] * product / (1 + parts[i]) / (product - 1));
        }
    }

    @Test
    void intervalsCoverTheTruthNineteenTimesInTwenty() throws IOException {
        int covered = 0;
        for (int seed = 0; seed < 100; seed++) {
            run(
                    STILL
                            + "uncertain: {a: 'normal(0, 1)', b: 'normal(0, 2)'}\nmembers: 1000\nsensitivity: [a]\nmetrics: {f: a + b}\nseed: "
                            + seed,
                    0);
            Path table = folder.resolve("sensitivity.csv");
            covered += CliDriver.number(table, "total_lower", "variable=f") < 0.2
                            && 0.2 < CliDriver.number(table, "total_upper", "variable=f")
                    ? 1
                    : 0;
        }
        // Binomial(100, 0.95) falls below 87 once in 2,000 times, and is 100 once in 170.
        assertThat(covered).isBetween(87, 99);
    }

    /** A Poisson count whose mean is uniform on 0 to 12 has the variance 12 from that mean, and 6 from chance. */
    @Test
    void chanceIsAFactorOfARandomEngine() throws IOException {
        run(
                "time: {end: 1, at: [1]}\nmodel: {compartments: {X: 0}, parameters: {a: 0}, flows: {birth: -> X @ a}}\nengine: ssa\nuncertain: {a: 'uniform(0, 12)'}\nmembers: 40000\nsensitivity: true\nmetrics: {f: final(X)}",
                0);
        assertIndex("first_order", "a", 2 / 3.0);
        assertIndex("total", "(chance)", 1 / 3.0);
    }

    @Test
    void membersThatFailAreReported() throws IOException {
        run(
                "time: {end: 1, at: [1]}\nmodel: {compartments: {X: 1}, parameters: {a: 0}, equations: {X: a * X^2}}\nuncertain: {a: 'uniform(0, 1.1)'}\nmembers: 300\nsensitivity: true",
                3);
        assertThat(folder.resolve("scenarios.csv")).content().contains("blew up");
        assertThat(CliDriver.number(folder.resolve("sensitivity.csv"), "members"))
                .isBetween(200.0, 299.0);
    }

    @Test
    void aDifferenceIsTakenMemberByMember() throws IOException {
        run(
                STILL
                        + "cases: {shut: {b: -3}, open: {}}\nbaseline: open\nsweep: {c: [1, 2]}\nuncertain: {a: 'normal(0, 1)'}\nmembers: 4000\nquantiles: [0.5]\nmetrics: {f: 1000 * a + b * c * (1 + a / 3)}",
                0);
        Path table = folder.resolve("differences.csv");
        for (int c = 1; c <= 2; c++) {
            String[] where = {"variable=f", "case=shut", "c=" + c};
            // Apart, each case has an sd of 1,000.
            assertThat(CliDriver.number(table, "sd", where)).isCloseTo(c, withinPercentage(5));
            assertThat(CliDriver.number(table, "mean", where)).isCloseTo(-3 * c, within(4 * c / Math.sqrt(4000)));
            assertThat(CliDriver.number(table, "upper", where) - CliDriver.number(table, "lower", where))
                    .isCloseTo(2 * 1.96 * c / Math.sqrt(4000), withinPercentage(5));
        }
    }
}
