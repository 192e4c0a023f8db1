package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the options, files and messages of {@code horde fit}. ModelFitterTest checks the estimates. */
class FitCommandTest {
    private static final String LINE = """
            model: {compartments: {X: 0}, parameters: {b: 0}, equations: {X: b}}
            time: {end: 20, every: 1}
            metrics: {slope: b}
            fit: {parameters: {b: [0, 5]}, observe: {y: X}, draws: 50}
            """;

    @TempDir
    Path folder;

    private CliDriver.CliResult fit(String data, Object... options) throws IOException {
        Path sweep = Files.writeString(folder.resolve("sweep.yaml"), LINE);
        Path observations = Files.writeString(folder.resolve("data.csv"), data);
        return CliDriver.run(Stream.concat(
                        Stream.of("fit", sweep, "--data", observations, "--direct", "--out", folder.resolve("out")),
                        Stream.of(options))
                .toArray());
    }

    @Test
    void writesItsTablesAndAFittedSweepThatCanBeRun() throws IOException {
        assertThat(fit("time,y\n1,1.1\n2,1.9\n3,3.2\n4,3.9\n").expectStatus(0).out())
                .contains("1 parameter fitted to 4 observations", "R-hat", "predictive band holds 4 of 4");
        Map<String, String> files = CliDriver.readFiles(folder.resolve("out"));
        assertThat(files).containsOnlyKeys("fit.csv", "draws.csv", "fitted.csv", "fitted-sweep.yaml", "report.html");
        assertThat(files.get("fit.csv"))
                .startsWith("parameter,estimate,lower,upper,mean,sd,r_hat,ess_bulk,ess_tail\nb,");
        assertThat(files.get("draws.csv")).startsWith("b,(error sd)\n");
        assertThat(files.get("fitted.csv"))
                .startsWith("variable,time,observed,fitted,lower,upper,predictive_lower,predictive_upper\ny,1,1.1,");

        CliDriver.run("run", folder.resolve("out/fitted-sweep.yaml"), "--direct", "--out", folder.resolve("forward"))
                .expectStatus(0);
        assertThat(Files.readString(folder.resolve("forward/series.csv"))).contains(",X,", ",y,");
        double min = CliDriver.number(folder.resolve("forward/metrics.csv"), "min");
        double max = CliDriver.number(folder.resolve("forward/metrics.csv"), "max");
        assertThat(min).isLessThan(max);
        assertThat(CliDriver.numbers(folder.resolve("out/draws.csv"), "b")).contains(min, max);
    }

    @Test
    void anAmbiguousDateNeedsTheDateOrderOption() throws IOException {
        String data = "date,y\n01/02/2026,0\n02/02/2026,1.1\n04/02/2026,2.9\n";
        assertThat(fit(data).expectStatus(2).err())
                .contains("data.csv:2:1", "2026-02-01 or 2026-01-02", "--date-order");
        assertThat(fit(data, "--date-order", "dmy").expectStatus(0).err()).containsPattern("note: .*2026-02-01");
        assertThat(CliDriver.numbers(folder.resolve("out/fitted.csv"), "time")).containsExactly(0, 1, 3);
    }

    @Test
    void warningsGoToStandardError() throws IOException {
        CliDriver.skipUnlessSlow("the fit of three rates to two numbers");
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
        CliDriver.CliResult result = CliDriver.run(
                "fit", sweep, "--data", "../examples/fit/seland.csv", "--direct", "--out", folder.resolve("out"));
        assertThat(result.expectStatus(0).err()).contains("cannot tell beta, rho and alpha apart");
    }
}
